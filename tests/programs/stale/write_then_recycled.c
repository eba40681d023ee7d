// Writes to a freed block, which then leaves the quarantine.
// expect: use-after-free size=48 offset=0 count=1
#include "harness.h"

void run(void) {
    char *block = malloc(48); // <- allocated
    if (!fixed)
        free(block); // <- freed
    churn(100);
    block[0] = 'x'; // <- faults
    churn(400000);
    if (fixed)
        free(block);
}
