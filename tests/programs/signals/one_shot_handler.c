// A crash handler that resets itself and returns lets the crash happen.
// expect: clean
// ends: 139
// prints: crashed
// memcheck: skip, as it counts the crash
#include "harness.h"

#include <signal.h>
#include <unistd.h>

static void note(int number) {
    sink = write(1, "crashed\n", 8);
}

void run(void) {
    struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESETHAND};
    REQUIRE(sigaction(SIGSEGV, &action, NULL) == 0);
    *(char *)hide(NULL) = 'x';
}
