// A check answers with the first byte that may not be touched, and reports it.
// options: --exact
// expect: overrun count=3
// expect: use-after-free count=1
#include "annotated.h"

void run(void) {
    char *block = calloc(1, 10);
    char *large = malloc(1 << 20);
    char *pages = map_pages(3 * PAGE);
    mprotect(pages + PAGE, PAGE, PROT_NONE);
    REQUIRE(VALGRIND_CHECK_MEM_IS_ADDRESSABLE(block, 10) == 0);
    REQUIRE(VALGRIND_CHECK_MEM_IS_DEFINED(pages, 3 * PAGE) == 0);
    munmap(pages + 2 * PAGE, PAGE);
    free(hide(large));
    if (!fixed) {
        uintptr_t hole = VALGRIND_CHECK_MEM_IS_ADDRESSABLE(pages, 3 * PAGE); // <- at
        REQUIRE(hole == (uintptr_t)pages + 2 * PAGE);
        REQUIRE(VALGRIND_CHECK_MEM_IS_ADDRESSABLE(block, 11) == (uintptr_t)block + 10); // <- at
        REQUIRE(VALGRIND_CHECK_MEM_IS_DEFINED(block, 11) == (uintptr_t)block + 10);     // <- at
        REQUIRE(VALGRIND_CHECK_MEM_IS_ADDRESSABLE(large, 11) == (uintptr_t)large);      // <- at
    }
    free(block);
}
