// Frees a pointer into a block, which must stay usable.
// expect: invalid-free size=100 offset=32
#include "harness.h"

void run(void) {
    char *block = malloc(100); // <- allocated
    if (!fixed)
        free(block + 32); // <- at
    memset(block, 0, 100);
    free(block);
}
