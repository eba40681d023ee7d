// Frames of varying size lie between the allocation and run().
// expect: definite blocks=50 entries=1 through=run
// options: --unwinder=verify
#include "harness.h"

#include <alloca.h>

static NOINLINE void descend(int levels, int size) {
    hide(alloca(size));
    if (levels > 0) {
        descend(levels - 1, size * 3 % 1000);
    } else {
        void *block = malloc(10); // <- allocated
        free(fixed ? block : NULL);
    }
}

void run(void) {
    for (int i = 0; i < 50; i++)
        descend(3, 16 * i + 1);
}
