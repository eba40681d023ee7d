// Reports are off for one thread in nested scopes, and for a range of addresses.
// options: --exact
// expect: use-after-free count=3
#include "annotated.h"

static char *block;

static void *read_block(void *unused) {
    if (!fixed)
        sink = (uint8_t)block[0]; // <- at
    return unused;
}

void run(void) {
    block = malloc(10); // <- allocated
    free(block);        // <- freed
    VALGRIND_DISABLE_ERROR_REPORTING;
    VALGRIND_DISABLE_ERROR_REPORTING;
    VALGRIND_ENABLE_ERROR_REPORTING;
    block[1] = 1;
    REQUIRE(VALGRIND_COUNT_ERRORS == 0);
    run_in_thread(read_block, NULL);
    VALGRIND_ENABLE_ERROR_REPORTING;
    read_block(NULL);

    VALGRIND_DISABLE_ADDR_ERROR_REPORTING_IN_RANGE(block, 10);
    read_block(NULL);
    VALGRIND_ENABLE_ADDR_ERROR_REPORTING_IN_RANGE(block, 5);
    sink = (uint8_t)block[5];
    read_block(NULL);
    REQUIRE(VALGRIND_COUNT_ERRORS == (fixed ? 0 : 3));
}
