// Decrements a reference count in a freed block.
// expect: use-after-free size=8
#include "harness.h"

void run(void) {
    long *references = calloc(1, sizeof *references); // <- allocated
    if (!fixed)
        free(references); // <- freed
    --*references;        // <- faults
    if (fixed)
        free(references);
}
