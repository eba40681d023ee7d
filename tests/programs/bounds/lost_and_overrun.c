// Overruns a block and then loses it.
// expect: overrun size=10
// expect: definite blocks=1 bytes=10
#include "harness.h"

void run(void) {
    char *block = malloc(10); // <- allocated
    block[fixed ? 9 : 10] = 'x';
    if (fixed)
        free(block);
}
