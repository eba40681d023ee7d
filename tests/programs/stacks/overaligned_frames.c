// Frames that realign the stack, alone and together with an array of variable length.
// expect: definite blocks=20 entries=1 through=run
// options: --unwinder=verify
#include "harness.h"

static NOINLINE void realigned(void) {
    _Alignas(256) char local[256];
    hide(local);
    void *block = malloc(10); // <- allocated
    free(fixed ? block : NULL);
}

static NOINLINE void realigned_and_variable(int size) {
    _Alignas(128) char local[128];
    char variable[size];
    hide(local);
    hide(variable);
    realigned();
}

void run(void) {
    for (int i = 0; i < 20; i++)
        realigned_and_variable(16 * i + 1);
}
