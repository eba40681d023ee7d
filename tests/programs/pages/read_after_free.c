// Reads a freed block.
// expect: use-after-free access=read size=32 offset=0
// needs: pages
#include "harness.h"

void run(void) {
    char *block = calloc(1, 32); // <- allocated
    if (!fixed)
        free(block);      // <- freed
    sink = block[0] != 0; // <- at
    if (fixed)
        free(block);
}
