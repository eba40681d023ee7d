// The coroutine's stack is a local array, and the frame that holds the block lies below it.
// expect: clean
// ends: 0
#include "harness.h"

#include <ucontext.h>

static ucontext_t caller, coroutine;

static void leave(void) {
    exit(0);
}

static NOINLINE void hold_and_switch(void) {
    void *volatile held = malloc(40);
    swapcontext(&caller, &coroutine);
    free(held);
}

void run(void) {
    char stack[65536];
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    makecontext(&coroutine, leave, 0);
    hold_and_switch();
    coroutine.uc_stack.ss_sp = NULL;
}
