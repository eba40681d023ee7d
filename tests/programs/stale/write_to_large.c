// Writes into the middle of a large freed block.
// expect: use-after-free size=1048576 offset=500000
#include "harness.h"

void run(void) {
    char *block = malloc(1 << 20); // <- allocated
    if (!fixed)
        free(block);     // <- freed
    block[500000] = 'x'; // <- faults
    if (fixed)
        free(block);
}
