// Frees twice from thousands of distinct stacks, so that its record grows large.
#include "harness.h"

static NOINLINE void branch(int levels) {
    if (levels == 0) {
        void *block = malloc(8);
        free(block);
        free(block);
        return;
    }
    branch(levels - 1);
    branch(levels - 1);
    sink = levels;
}

void run(void) {
    branch(12);
}
