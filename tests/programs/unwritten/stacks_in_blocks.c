// A coroutine, a signal handler and a thread each run on a stack from malloc.
// options: --exact
// expect: clean
// twin: none
#include "values.h"

#include <pthread.h>
#include <signal.h>
#include <ucontext.h>

enum { SIZE = 512 * 1024 };

static NOINLINE void use_stack(void) {
    for (int value = 0; value < 256; value++) {
        volatile char local = (char)value;
        branch_on_each(hide((const void *)&local), 1);
    }
}

static void handle(int number) {
    (void)number;
    use_stack();
}

static void *in_thread(void *unused) {
    use_stack();
    return unused;
}

void run(void) {
    static ucontext_t caller, coroutine;
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = malloc(SIZE), .ss_size = SIZE};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, use_stack, 0);
    swapcontext(&caller, &coroutine);

    static stack_t for_signals = {.ss_size = SIZE};
    for_signals.ss_sp = malloc(SIZE);
    REQUIRE(sigaltstack(&for_signals, NULL) == 0);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handle, .sa_flags = SA_ONSTACK}, NULL);
    raise(SIGUSR1);

    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    root = aligned_alloc(4096, SIZE);
    pthread_attr_setstack(&attributes, root, SIZE);
    REQUIRE(pthread_create(&thread, &attributes, in_thread, NULL) == 0);
    pthread_join(thread, NULL);
}
