// Every entry point gives the alignment that it promises.
// expect: clean
// memcheck: skip, as it aborts on pvalloc
#include "harness.h"

#include <malloc.h>
#include <unistd.h>

static void use(void *block, size_t alignment, size_t size) {
    REQUIRE(block != NULL && (uintptr_t)block % alignment == 0);
    memset(block, 1, size);
    free(block);
}

void run(void) {
    size_t page = getpagesize();
    for (size_t size = 1; size < 200; size++)
        use(malloc(size), 16, size);
    for (size_t alignment = 8; alignment <= 1 << 22; alignment *= 2) {
        void *block = NULL;
        REQUIRE(posix_memalign(&block, alignment, 100) == 0);
        use(block, alignment, 100);
        use(memalign(alignment, 3), alignment, 3);
        use(aligned_alloc(alignment, alignment), alignment, alignment);
    }
    use(valloc(1), page, 1);
    use(pvalloc(page + 1), page, 2 * page);
}
