// An inlined function has a frame of its own in the report.
// expect: definite through=inlined
// flags: -O2
#include "harness.h"

static inline __attribute__((always_inline)) void inlined(void) {
    root = malloc(10); // <- allocated
}

void run(void) {
    inlined();
    if (!fixed)
        root = NULL;
}
