// A hot loop does not flush a cold block out of the quarantine.
// expect: use-after-free access=read size=32
// needs: pages
#include "harness.h"

void run(void) {
    char *block = calloc(1, 32); // <- allocated
    if (!fixed)
        free(block); // <- freed
    churn(50000);
    sink = block[0] != 0; // <- at
    if (fixed)
        free(block);
}
