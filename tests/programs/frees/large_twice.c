// Frees a block twice that is larger than the quarantine.
// expect: double-free
#include "harness.h"

void run(void) {
    char *block = malloc(64 << 20); // <- allocated
    free(block);                    // <- freed
    if (!fixed)
        free(block); // <- at
}
