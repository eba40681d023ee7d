// A finished thread's variables are no roots.
// expect: definite blocks=1 bytes=35
// memcheck: skip, as it scans the cached stack
#include "harness.h"

static __thread void *volatile mine;

static void *work(void *unused) {
    mine = malloc(35); // <- allocated
    if (fixed)
        free(mine);
    return unused;
}

void run(void) {
    run_in_thread(work, NULL);
}
