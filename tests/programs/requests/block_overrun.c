// Reads one byte past a declared block, into its redzone.
// options: --exact
// expect: overrun size=21 offset=21 access=read count=1
#include "annotated.h"

void run(void) {
    char *block = map_pages(PAGE) + 64;
    VALGRIND_MALLOCLIKE_BLOCK(block, 21, REDZONE, true); // <- allocated
    sink = (uint8_t)block[fixed ? 20 : 21];              // <- at
    VALGRIND_FREELIKE_BLOCK(block, REDZONE);
}
