// The program sees the default for SIGTERM, and may ignore it or handle it.
// expect: clean
#include "harness.h"

#include <signal.h>

static void count(int number) {
    sink++;
}

void run(void) {
    REQUIRE(signal(SIGTERM, SIG_IGN) == SIG_DFL && raise(SIGTERM) == 0);
    REQUIRE(signal(SIGTERM, count) == SIG_IGN && raise(SIGTERM) == 0 && sink == 1);
}
