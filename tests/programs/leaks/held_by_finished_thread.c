// glibc keeps a finished thread's stack, but it is no root.
// expect: definite blocks=1 bytes=33
#include "harness.h"

static void *work(void *unused) {
    void *volatile block = malloc(33); // <- allocated
    if (fixed)
        free(block);
    return unused;
}

void run(void) {
    run_in_thread(work, NULL);
}
