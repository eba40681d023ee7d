// The program sees its own disposition and gets its own faults, and Heapward still gets its.
// expect: use-after-free access=read
// needs: pages
// memcheck: skip, as it counts the program's own fault
#include "harness.h"

#include <setjmp.h>
#include <signal.h>

static sigjmp_buf recovery;

static void recover(int number) {
    siglongjmp(recovery, number);
}

void run(void) {
    struct sigaction seen;
    REQUIRE(sigaction(SIGSEGV, NULL, &seen) == 0 && seen.sa_handler == SIG_DFL);
    REQUIRE(signal(SIGSEGV, recover) == SIG_DFL);
    REQUIRE(sigaction(SIGSEGV, NULL, &seen) == 0 && seen.sa_handler == recover);
    if (sigsetjmp(recovery, 1) == 0)
        *(char *)hide(NULL) = 'x';
    char *block = calloc(1, 16); // <- allocated
    free(block);                 // <- freed
    REQUIRE(sigsetjmp(recovery, 1) == 0);
    if (!fixed)
        sink = block[0] != 0; // <- at
}
