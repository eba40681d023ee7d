// Allocates in a signal handler, on the thread's stack and on an alternate one.
// expect: definite blocks=10 through=run
// options: --unwinder=verify
#include "harness.h"

#include <signal.h>
#include <sys/mman.h>

static void handler(int number) {
    void *block = malloc(10); // <- allocated
    free(fixed ? block : NULL);
}

void run(void) {
    size_t size = 1 << 17;
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(sigaltstack(&(stack_t){.ss_sp = memory, .ss_size = size}, NULL) == 0);
    for (int i = 0; i < 10; i++) {
        struct sigaction action = {.sa_handler = handler, .sa_flags = i % 2 ? SA_ONSTACK : 0};
        REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0 && raise(SIGUSR1) == 0);
    }
    REQUIRE(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL) == 0);
    munmap(memory, size);
}
