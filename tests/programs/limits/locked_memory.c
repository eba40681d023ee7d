// Guard regions are refused on locked memory, yet the bug is found.
// expect: use-after-free size=32
// memcheck: skip, as it would lock its own memory
#include "harness.h"

#include <sys/mman.h>

void run(void) {
    mlockall(MCL_CURRENT | MCL_FUTURE); // refused to most users, and then this is a plain test
    churn(1000);
    char *block = malloc(32); // <- allocated
    free(block);              // <- freed
    if (!fixed)
        block[0] = 'x';
}
