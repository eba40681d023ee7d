// The fast paths leave no copy of a block's address in their dead frames, which the scan reads once
// the stack has grown over them.
// expect: definite blocks=9
// ends: 0
// skip in exact: that mode does leave copies
// memcheck: skip, as it is about Heapward's own frames
#include "harness.h"

#include <alloca.h>

static NOINLINE void allocate(int way, size_t size) {
    root = way == 0 ? malloc(size) : way == 1 ? calloc(1, size) : realloc(malloc(8), size);
}

void run(void) {
    static const size_t sizes[] = {24, 400, 1000};
    churn(4000);
    for (int turn = 0; turn < 9; turn++) {
        for (int round = 0; round < 300; round++) {
            free(root);
            scrub();
            allocate(turn % 3, sizes[turn / 3]);
        }
        if (fixed)
            free(root);
        root = NULL;
        hide(alloca(16384));
    }
    exit(0);
}
