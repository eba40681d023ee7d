// A pointer in a frame that has returned keeps nothing reachable.
// expect: definite blocks=1 bytes=31
#include "harness.h"

static NOINLINE void leave_far_down(void) {
    void *volatile frame[8192];
    frame[0] = malloc(31); // <- allocated
    if (fixed)
        free(frame[0]);
}

void run(void) {
    leave_far_down();
}
