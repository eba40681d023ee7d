// The frames that called exit are alive.
// expect: clean
// ends: 0
#include "harness.h"

void run(void) {
    void *volatile held = malloc(10);
    exit(held == NULL);
}
