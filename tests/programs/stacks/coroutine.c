// A suspended coroutine holds a block on its stack: a block of stale bytes with an unreadable
// page.
// expect: clean
// memcheck: skip, as it takes the switch for a huge frame
#include "harness.h"

#include <sys/mman.h>
#include <ucontext.h>

static ucontext_t caller, coroutine;

static void hold_and_yield(void) {
    char *volatile held = malloc(9);
    churn(100);
    swapcontext(&coroutine, &caller);
    free(held);
}

void run(void) {
    root = memset(aligned_alloc(4096, 65536), 0x5a, 65536);
    REQUIRE(mprotect(root, 4096, PROT_NONE) == 0);
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = root, .ss_size = 65536};
    makecontext(&coroutine, hold_and_yield, 0);
    swapcontext(&caller, &coroutine);
}
