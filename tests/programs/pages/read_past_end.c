// Reads the byte after a block.
// expect: overrun access=read size=32 offset=32
// needs: pages
#include "harness.h"

void run(void) {
    char *block = calloc(1, 32);        // <- allocated
    sink = block[fixed ? 31 : 32] != 0; // <- at
    free(block);
}
