// Pairs an aligned new with a plain delete.
// expect: mismatched-free size=256
// memcheck: clean, as 3.19 does not check alignments
#include "harness.h"

#include <new>

void run() {
    void *block = operator new(256, std::align_val_t(128)); // <- allocated
    if (fixed)
        operator delete(block, std::align_val_t(128));
    else
        operator delete(block); // <- at
}
