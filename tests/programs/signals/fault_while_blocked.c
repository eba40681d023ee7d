// Heapward gets its fault though the program blocks SIGSEGV, and the program sees it blocked.
// expect: use-after-free access=read
// needs: pages
#include "harness.h"

#include <signal.h>

void run(void) {
    sigset_t signals;
    sigfillset(&signals);
    REQUIRE(sigprocmask(SIG_BLOCK, &signals, NULL) == 0);
    char *block = calloc(1, 16); // <- allocated
    free(block);                 // <- freed
    if (!fixed)
        sink = block[0] != 0; // <- at
    REQUIRE(sigprocmask(SIG_BLOCK, NULL, &signals) == 0 && sigismember(&signals, SIGSEGV));
}
