// The thread's own stack is still a root while it runs on another.
// expect: clean
// ends: 0
// memcheck: skip, as it takes the switch for a huge frame
#include "harness.h"

#include <ucontext.h>

static void leave(void) {
    exit(0);
}

void run(void) {
    static ucontext_t caller, coroutine;
    void *volatile held = malloc(9);
    scrub();
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = malloc(65536), .ss_size = 65536};
    makecontext(&coroutine, leave, 0);
    swapcontext(&caller, &coroutine);
    free(held);
}
