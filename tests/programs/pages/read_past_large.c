// Reads past a large block.
// expect: overrun access=read offset=1048576
// needs: pages
#include "harness.h"

void run(void) {
    churn(100000);
    char *block = calloc(1, 1 << 20);       // <- allocated
    sink = block[fixed ? 0 : 1 << 20] != 0; // <- at
    free(block);
}
