// Pairs malloc with delete[].
// expect: mismatched-free size=4
#include "harness.h"

void run() {
    auto *text = static_cast<char *>(malloc(4)); // <- allocated
    if (fixed)
        free(text);
    else
        delete[] text; // <- at
}
