// Some of them die while they create their records.
// expect: clean
// memcheck: skip, as each child takes long to start
#include "harness.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

void run(void) {
    for (unsigned delay = 0; delay < 500; delay += 5) {
        pid_t child = fork();
        if (child == 0)
            sleep_forever();
        usleep(delay);
        REQUIRE(kill(child, SIGKILL) == 0 && wait(NULL) == child);
    }
}
