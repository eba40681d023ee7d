// calloc clears memory that has been used and poisoned.
// expect: clean
// options: --quarantine=64K
#include "harness.h"

void run(void) {
    for (size_t size = 1; size < 4 << 20; size = size * 2 + 1) {
        for (int round = 0; round < (size < 100000 ? 200 : 3); round++) {
            char *block = calloc(1, size);
            REQUIRE(block[0] == 0 && memcmp(block, block + 1, size - 1) == 0);
            memset(block, 0xff, size);
            free(block);
        }
    }
}
