// A block grows and shrinks in place, and is then read at its former end.
// options: --exact
// expect: overrun size=10 offset=10 count=1
#include "annotated.h"

void run(void) {
    char *block = closed_page() + 64;
    VALGRIND_MALLOCLIKE_BLOCK(block, 20, REDZONE, true); // <- allocated
    VALGRIND_RESIZEINPLACE_BLOCK(block, 20, 300, REDZONE);
    touch_all(block, 300);
    VALGRIND_RESIZEINPLACE_BLOCK(block, 300, 10, REDZONE);
    sink = (uint8_t)block[fixed ? 9 : 10]; // <- at
    VALGRIND_FREELIKE_BLOCK(block, REDZONE);
}
