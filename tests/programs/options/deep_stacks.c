// A greater depth reaches a caller that is 100 frames away.
// expect: definite through=run
// options: --depth=128
#include "harness.h"

static NOINLINE void descend(int levels) {
    if (levels == 0)
        root = malloc(10); // <- allocated
    else
        descend(levels - 1);
    sink = levels;
}

void run(void) {
    descend(100);
    if (!fixed)
        root = NULL;
}
