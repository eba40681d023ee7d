// Frees a block of no bytes twice.
// expect: double-free size=0
#include "harness.h"

void run(void) {
    char *block = malloc(0); // <- allocated
    free(block);             // <- freed
    if (!fixed)
        free(block); // <- at
}
