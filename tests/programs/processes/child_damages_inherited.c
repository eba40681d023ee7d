// A child checks only the pages that it has changed. The second one shares them with a child again.
// expect: overrun size=9001
// expect: underrun size=9001
#include "harness.h"

#include <unistd.h>

static void fork_and_outlive_parent(void) {
    int ends[2];
    char byte = 0;
    sink = pipe(ends);
    if (fork() == 0) {
        close(ends[1]);
        _exit((int)read(ends[0], &byte, 1));
    }
}

void run(void) {
    churn(5000);
    char *block = root = malloc(9001); // <- allocated
    memset(block, 0, 9001);
    for (int child = 0; child < 2; child++) {
        if (fork() == 0) {
            int wrong = child == 0 ? 9001 : -1;
            block[fixed ? 0 : wrong] = 'x'; // <- strays
            if (child == 1)
                fork_and_outlive_parent();
            exit(0);
        }
        await_child(0);
    }
}
