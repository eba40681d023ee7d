// Frees a block twice.
// expect: double-free size=32 count=1
#include "harness.h"

void run(void) {
    char *block = malloc(32); // <- allocated
    free(block);              // <- freed
    if (!fixed)
        free(block); // <- at
}
