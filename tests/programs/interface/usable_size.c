// The usable size is the exact size, so a program that trusts it stays in bounds.
// expect: clean
#include "harness.h"

#include <malloc.h>

void run(void) {
    REQUIRE(malloc_usable_size(NULL) == 0);
    for (size_t size = 1; size < 1 << 22; size = size * 3 + 1) {
        void *block = malloc(size);
        REQUIRE(malloc_usable_size(block) == size);
        free(block);
    }
}
