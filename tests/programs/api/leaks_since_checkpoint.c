// Counts each test's own leaks, and reports all of them once at exit.
// expect: definite blocks=3 bytes=33
// memcheck: skip, as it does not know Heapward's requests
#include "harness.h"

#include <heapward/heapward.h>

static NOINLINE void test_that_loses(int count) {
    while (count-- > 0 && !fixed)
        hide(malloc(11)); // <- allocated
}

static void expect_lost(int count) {
    heapward_checkpoint_t checkpoint = heapward_checkpoint();
    test_that_loses(count);
    REQUIRE(heapward_leaks_since(checkpoint) == (fixed ? 0 : count));
}

void run(void) {
    root = malloc(1);
    expect_lost(2);
    expect_lost(0);
    expect_lost(1);
    REQUIRE(heapward_check_leaks() == (fixed ? 0 : 3));
}
