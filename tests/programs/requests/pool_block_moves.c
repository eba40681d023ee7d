// As a memory context does when it reallocates a large chunk. The old address is then unknown.
// options: --exact
// expect: invalid-free count=1
#include "annotated.h"

enum { HEADER = 16 };

void run(void) {
    static int context;
    VALGRIND_CREATE_MEMPOOL(&context, 0, false);
    char *old = malloc(HEADER + 100);
    VALGRIND_MAKE_MEM_NOACCESS(old, HEADER);
    VALGRIND_MEMPOOL_ALLOC(&context, old + HEADER, 100);
    memset(old + HEADER, 7, 100);
    VALGRIND_MAKE_MEM_DEFINED(old, HEADER);
    char *moved = realloc(hide(old), HEADER + 5000);
    VALGRIND_MEMPOOL_CHANGE(&context, old + HEADER, moved + HEADER, 5000);
    REQUIRE(moved[HEADER + 99] == 7);
    touch_all(moved + HEADER, 5000);
    VALGRIND_MEMPOOL_FREE(&context, (fixed ? moved : old) + HEADER); // <- at
    VALGRIND_DESTROY_MEMPOOL(&context);
    free(moved);
}
