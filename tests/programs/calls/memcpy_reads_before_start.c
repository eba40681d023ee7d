// Copies from before a block.
// expect: underrun access=read size=10
// options: --pages=off
#include "harness.h"

void run(void) {
    char copy[16];
    char *block = calloc(1, 10);              // <- allocated
    memcpy(copy, block - (fixed ? 0 : 4), 8); // <- at
    free(block);
}
