// A block that is declared again has no value, whatever its memory still holds.
// options: --exact
// expect: uninitialized size=24 offset=9 count=1
#include "annotated.h"

void run(void) {
    char *block = memset(map_pages(PAGE), 5, PAGE);
    VALGRIND_MALLOCLIKE_BLOCK(block, 24, 0, fixed); // <- allocated
    memset(block, 1, 9);
    if (block[8] == 1 && block[9] == 5) // <- at
        root = hide(NULL);
    VALGRIND_FREELIKE_BLOCK(block, 0);
}
