// Impossible requests fail with ENOMEM, and leave the old block alone.
// expect: clean
// memcheck: skip, as it calls these sizes errors
#include "harness.h"

#include <errno.h>
#include <malloc.h>

#define REFUSED(call) (errno = 0, (call) == NULL && errno == ENOMEM)

void run(void) {
    const size_t sizes[] = {SIZE_MAX, SIZE_MAX - 8, SIZE_MAX - 4096, SIZE_MAX / 2 + 1, 1UL << 60};
    char *block = strdup("kept");
    for (int i = 0; i < 5; i++) {
        size_t huge = sizes[i];
        void *aligned = block;
        REQUIRE(REFUSED(malloc(huge)) && REFUSED(calloc(1, huge)) && REFUSED(calloc(huge, 16)));
        REQUIRE(REFUSED(realloc(block, huge)) && REFUSED(reallocarray(block, huge, 16)));
        REQUIRE(REFUSED(memalign(4096, huge)) && REFUSED(valloc(huge)) && REFUSED(pvalloc(huge)));
        REQUIRE(posix_memalign(&aligned, 64, huge) == ENOMEM && aligned == block);
    }
    REQUIRE(strcmp(block, "kept") == 0);
    free(block);
}
