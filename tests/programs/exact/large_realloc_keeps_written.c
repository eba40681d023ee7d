// A large block is moved by pages at first, and copied once its site is known to fill its blocks.
// Either way, what was written stays so.
// options: --exact
// expect: clean
// twin: none
#include "harness.h"

static NOINLINE char *grow(char *block, size_t size) {
    return realloc(block, size);
}

void run(void) {
    const size_t half = 2 << 20;
    for (int round = 0; round < 4; round++) {
        volatile char *block = grow(hide(calloc(1, half)), 2 * half);
        for (size_t offset = 0; offset < half; offset += 4096)
            REQUIRE(block[offset] == 0);
        memset((char *)block, 1, 2 * half);
        free((char *)block);
    }
}
