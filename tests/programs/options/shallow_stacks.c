// At a depth of 2, blocks that differ only in further callers share a site.
// expect: definite blocks=2 entries=1
// options: --depth=2
#include "harness.h"

static NOINLINE void descend(int levels) {
    if (levels == 0) {
        void *block = malloc(10); // <- allocated
        free(fixed ? block : NULL);
    } else {
        descend(levels - 1);
    }
    sink = levels;
}

void run(void) {
    descend(3);
    descend(4);
}
