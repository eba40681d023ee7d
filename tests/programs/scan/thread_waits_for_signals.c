// A thread in sigwait is not handed Heapward's own signal.
// expect: definite blocks=1 bytes=55
#include "harness.h"

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

static void *await_signal(void *unused) {
    sigset_t all;
    int number = 0;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    announce();
    sigwait(&all, &number);
    fail(__LINE__, "no signal was sent");
}

void run(void) {
    start_thread(await_signal);
    usleep(5000);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
