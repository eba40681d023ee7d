// Exits while threads come and go.
// expect: definite blocks=1 bytes=55
// memcheck: skip, as it takes too long
#include "harness.h"

#include <unistd.h>

static void *live_briefly(void *unused) {
    churn(5);
    return unused;
}

static void *keep_starting(void *unused) {
    announce();
    for (;;)
        run_in_thread(live_briefly, NULL);
}

void run(void) {
    start_thread(keep_starting);
    usleep(10000);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
