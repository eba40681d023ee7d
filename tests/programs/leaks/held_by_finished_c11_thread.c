// thrd_create() does not go through pthread_create().
// expect: definite blocks=1 bytes=77
#include "harness.h"

#include <threads.h>

static int hold(void *unused) {
    void *volatile held[200];
    held[0] = malloc(77); // <- allocated
    root = fixed ? held[0] : unused;
    return -5;
}

void run(void) {
    thrd_t thread;
    int result = 0;
    REQUIRE(thrd_create(&thread, hold, NULL) == thrd_success);
    REQUIRE(thrd_join(thread, &result) == thrd_success && result == -5);
}
