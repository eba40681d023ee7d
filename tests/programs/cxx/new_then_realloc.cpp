// Grows an array from new[] with realloc.
// expect: mismatched-free size=4
#include "harness.h"

void run() {
    void *block = fixed ? malloc(4) : new char[4]; // <- allocated
    void *grown = realloc(block, 8);               // <- at
    free(grown);
}
