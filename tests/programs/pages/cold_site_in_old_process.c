// The first block of a new site is guarded, however late it comes.
// expect: use-after-free access=read
// needs: pages
#include "harness.h"

void run(void) {
    churn(1000000);
    char *block = calloc(1, 32); // <- allocated
    if (!fixed)
        free(block);      // <- freed
    sink = block[0] != 0; // <- at
    if (fixed)
        free(block);
}
