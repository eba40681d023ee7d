// A sleeping thread's stack and variables are roots.
// expect: clean
#include "harness.h"

static __thread void *volatile mine;

static void *hold(void *unused) {
    void *volatile held = malloc(10);
    mine = malloc(11);
    REQUIRE(held != NULL);
    announce();
    sleep_forever();
}

void run(void) {
    start_thread(hold);
}
