// Two callers with frames of one size must not be taken for each other.
// expect: definite blocks=100 entries=1 through=loses
// options: --unwinder=verify
#include "harness.h"

static NOINLINE void *allocate(void) {
    return hide(malloc(10)); // <- allocated
}

static NOINLINE void frees(void) {
    free(allocate());
}

static NOINLINE void loses(void) {
    void *block = allocate();
    free(fixed ? block : NULL);
}

void run(void) {
    for (int i = 0; i < 100; i++) {
        frees();
        loses();
    }
}
