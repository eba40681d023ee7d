// A handler that runs with every signal blocked reads a freed block.
// expect: use-after-free access=read
// needs: pages
#include "harness.h"

#include <signal.h>

static void look(int number) {
    sink = *(char *)root != 0; // <- at
}

void run(void) {
    struct sigaction action = {.sa_handler = look};
    sigfillset(&action.sa_mask);
    REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0);
    root = calloc(1, 16); // <- allocated
    if (!fixed)
        free(root); // <- freed
    raise(SIGUSR1);
}
