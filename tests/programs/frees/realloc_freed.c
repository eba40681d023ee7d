// Reallocates a freed block.
// expect: double-free size=32
#include "harness.h"

void run(void) {
    char *block = malloc(32); // <- allocated
    if (!fixed)
        free(block);                  // <- freed
    char *grown = realloc(block, 64); // <- at
    free(grown);
}
