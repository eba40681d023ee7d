// Overruns a block of each size up to 300, so that no size class lacks a guard zone.
// expect: overrun count=300
#include "harness.h"

void run(void) {
    for (size_t size = 1; size <= 300; size++) {
        char *block = malloc(size); // <- allocated
        block[fixed ? size - 1 : size] = '\0';
        free(block);
    }
}
