// Copies one byte too many out of a block.
// expect: overrun access=read size=10
// options: --pages=off
#include "harness.h"

void run(void) {
    char copy[16];
    char *block = calloc(1, 10);          // <- allocated
    memcpy(copy, block, fixed ? 10 : 11); // <- at
    free(block);
}
