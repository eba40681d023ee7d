// Writes to a block of no bytes.
// expect: overrun size=0 offset=0
#include "harness.h"

void run(void) {
    char *block = malloc(fixed ? 1 : 0); // <- allocated
    block[0] = 'x';
    free(block);
}
