// Running out of stack is an ordinary crash.
// expect: clean
// ends: 139
// memcheck: skip, as it counts the crash
#include "harness.h"

#include <sys/resource.h>

static NOINLINE void descend(void) {
    char frame[4096];
    hide(frame);
    descend();
    hide(frame);
}

void run(void) {
    REQUIRE(setrlimit(RLIMIT_STACK, &(struct rlimit){1 << 20, 1 << 20}) == 0);
    descend();
}
