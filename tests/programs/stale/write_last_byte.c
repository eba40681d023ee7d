// Zeroes the last byte of a freed block of an odd size.
// expect: use-after-free size=1001 offset=1000
#include "harness.h"

void run(void) {
    char *block = malloc(1001); // <- allocated
    if (!fixed)
        free(block);    // <- freed
    block[1000] = '\0'; // <- faults
    if (fixed)
        free(block);
}
