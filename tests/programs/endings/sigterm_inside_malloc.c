// SIGTERM arrives while the thread is most likely in the allocator.
// expect: clean
// ends: 143
// memcheck: skip, as it says nothing about the heap
#include "harness.h"

#include <signal.h>
#include <time.h>

void run(void) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGTERM};
    REQUIRE(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    REQUIRE(timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 20000000}, NULL) == 0);
    churn_while_busy(NULL);
}
