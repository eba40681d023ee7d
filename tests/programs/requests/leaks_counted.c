// Counts the blocks of each class in mid-run. One that is lost only for a while is a finding.
// options: --exact
// expect: definite blocks=1 bytes=77
// memcheck: skip, as only its leaks at the end are compared
#include "annotated.h"

static uintptr_t disguised;
static char *volatile middle;

struct counts {
    unsigned long lost, dubious, reachable, suppressed;
};

static NOINLINE void allocate(void) {
    disguised = ~(uintptr_t)malloc(77); // <- allocated
    middle = (char *)calloc(1, 88) + 10;
    root = malloc(99);
}

void run(void) {
    struct counts before;
    struct counts bytes;
    struct counts blocks;
    VALGRIND_DO_QUICK_LEAK_CHECK;
    VALGRIND_COUNT_LEAKS(before.lost, before.dubious, before.reachable, before.suppressed);
    allocate();
    scrub();
    VALGRIND_DO_QUICK_LEAK_CHECK;
    VALGRIND_COUNT_LEAKS(bytes.lost, bytes.dubious, bytes.reachable, bytes.suppressed);
    VALGRIND_COUNT_LEAK_BLOCKS(blocks.lost, blocks.dubious, blocks.reachable, blocks.suppressed);
    REQUIRE(bytes.lost == 77 && bytes.dubious == 88 && bytes.reachable == before.reachable + 99);
    REQUIRE(blocks.lost == 1 && blocks.dubious == 1 && VALGRIND_COUNT_ERRORS == 0);
    if (!fixed) {
        VALGRIND_DO_ADDED_LEAK_CHECK;
        REQUIRE(VALGRIND_COUNT_ERRORS == 0);
        VALGRIND_DO_LEAK_CHECK;
        VALGRIND_DO_LEAK_CHECK;
        REQUIRE(VALGRIND_COUNT_ERRORS == 4);
    }
    free((void *)~disguised);
    free(middle - 10);
}
