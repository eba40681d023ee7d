// A thread that blocks every signal holds a block.
// expect: definite blocks=1 bytes=55
#include "harness.h"

#include <pthread.h>
#include <signal.h>

static void *hold(void *unused) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    void *volatile held = malloc(10);
    REQUIRE(held != NULL);
    announce();
    sleep_forever();
}

void run(void) {
    start_thread(hold);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
