// As in a virtual machine, a handler on its own stack unprotects the page and resumes.
// expect: clean
// memcheck: skip, as it says nothing about the heap
#include "harness.h"

#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>

static char alternate[1 << 17];
static char *page;
static volatile int faults;

static void repair(int number, siginfo_t *fault, void *context) {
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    REQUIRE(fault->si_addr == page + 5 && sigismember(&blocked, SIGUSR1));
    REQUIRE((uintptr_t)&blocked - (uintptr_t)alternate < sizeof alternate);
    mprotect(page, 1, PROT_READ | PROT_WRITE);
    faults++;
}

void run(void) {
    struct sigaction action = {.sa_sigaction = repair, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaddset(&action.sa_mask, SIGUSR1);
    REQUIRE(sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = sizeof alternate}, NULL) == 0);
    REQUIRE(sigaction(SIGSEGV, &action, NULL) == 0);
    page = pvalloc(1); // a fault inside a live block is the program's own
    for (int i = 0; i < 3; i++) {
        REQUIRE(mprotect(page, 1, PROT_NONE) == 0);
        *(volatile char *)(page + 5) = 'x';
    }
    REQUIRE(faults == 3);
    free(page);
}
