// posix_memalign refuses an odd alignment, and memalign rounds it up, as in glibc.
// expect: clean
// memcheck: skip, as it has rules of its own
#include "harness.h"

#include <errno.h>
#include <malloc.h>

void run(void) {
    void *block = NULL;
    REQUIRE(posix_memalign(&block, 0, 8) == EINVAL && posix_memalign(&block, 4, 8) == EINVAL);
    REQUIRE(posix_memalign(&block, 24, 8) == EINVAL && block == NULL);
    block = memalign(48, 8);
    REQUIRE(block != NULL && (uintptr_t)block % 64 == 0);
    free(block);
    block = memalign(0, 8);
    REQUIRE(block != NULL);
    free(block);
    REQUIRE(memalign(SIZE_MAX, 8) == NULL && errno == EINVAL);
}
