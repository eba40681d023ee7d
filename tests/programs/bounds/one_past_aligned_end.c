// Writes one byte past a block that ends on its guard page, if it has one.
// expect: overrun size=64 offset=64 count=1
#include "harness.h"

void run(void) {
    char *block = malloc(64);     // <- allocated
    block[fixed ? 63 : 64] = 'x'; // <- faults
    free(block);                  // <- noticed
}
