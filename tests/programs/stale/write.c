// Writes to a freed block.
// expect: use-after-free size=48 offset=20 access=write
#include "harness.h"

void run(void) {
    char *block = malloc(48); // <- allocated
    if (!fixed)
        free(block); // <- freed
    block[20] = 'x'; // <- faults
    if (fixed)
        free(block);
}
