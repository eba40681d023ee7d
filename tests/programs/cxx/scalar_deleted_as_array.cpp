// Pairs new with delete[].
// expect: mismatched-free size=4
#include "harness.h"

void run() {
    auto *number = new int; // <- allocated
    if (fixed)
        delete number;
    else
        delete[] number; // <- at
}
