// On request, a block that is never freed is a finding.
// expect: reachable blocks=1 bytes=10
// options: --leaks=all
// ends: 0
#include "harness.h"

void run(void) {
    root = malloc(10); // <- allocated
    if (fixed)
        free(root);
    exit(0); // before standard output gets a buffer
}
