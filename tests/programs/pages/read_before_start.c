// Reads the byte before a block.
// expect: underrun access=read size=32 offset=-1
// options: --pages=before
#include "harness.h"

void run(void) {
    char *block = calloc(1, 32);       // <- allocated
    sink = block[fixed ? 0 : -1] != 0; // <- at
    free(block);
}
