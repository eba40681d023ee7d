// Freed memory beyond the quarantine returns to the system.
// expect: clean
// options: --quarantine=1M
// memcheck: skip, as it measures the process
#include "harness.h"

#include <malloc.h>

enum { COUNT = 50000, SIZE = 2000 };
static char *blocks[COUNT];

void run(void) {
    for (int i = 0; i < COUNT; i++)
        blocks[i] = memset(malloc(SIZE), 1, SIZE);
    long full = process_figure("VmRSS");
    for (int i = 0; i < COUNT; i++)
        free(blocks[i]);
    malloc_trim(0);
    REQUIRE(full - process_figure("VmRSS") > COUNT * SIZE / 2);
}
