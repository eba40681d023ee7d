// Loses a block that has a mapping of its own.
// expect: definite blocks=1 bytes=33554432
// memcheck: skip, as at its low addresses some number always points into the block
#include "harness.h"

void run(void) {
    root = malloc(32 << 20); // <- allocated
    if (!fixed)
        root = NULL;
}
