// Writes before a declared block that has no redzone, but lies in inaccessible memory.
// options: --exact
// expect: underrun size=21 offset=-2 access=write count=1
#include "annotated.h"

void run(void) {
    char *block = closed_page() + 64;
    VALGRIND_MALLOCLIKE_BLOCK(block, 21, 0, false); // <- allocated
    block[fixed ? 0 : -2] = 1;                      // <- at
    VALGRIND_FREELIKE_BLOCK(block, 0);
}
