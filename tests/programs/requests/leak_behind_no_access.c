// A pointer in a freed block of a pool keeps nothing reachable.
// options: --exact
// expect: definite blocks=1 bytes=50
#include "annotated.h"

static NOINLINE void fill_and_free(void) {
    void **holder = (void **)closed_page();
    VALGRIND_MALLOCLIKE_BLOCK(holder, sizeof *holder, 0, false);
    *holder = malloc(50); // <- allocated
    if (fixed)
        free(*holder);
    VALGRIND_FREELIKE_BLOCK(holder, 0);
}

void run(void) {
    fill_and_free();
    scrub();
}
