// Branches on a byte of small, large and aligned blocks.
// options: --exact
// expect: uninitialized offset=70 count=7
#include "values.h"

#include <malloc.h>

static void use(char *block) {
    set_if_fixed(block + 70, 1);
    BRANCH_ON(block[70] != 0); // <- at
    free(block);
}

void run(void) {
    void *aligned = NULL;
    REQUIRE(posix_memalign(&aligned, 4096, 128) == 0);
    use(aligned);
    use(aligned_alloc(64, 128));
    use(valloc(100));
    use(malloc(71));
    use(malloc(200000));
    use(malloc(64 << 20));
    churn(20000);
    use(malloc(100));
}
