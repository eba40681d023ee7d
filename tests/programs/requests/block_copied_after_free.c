// A libc call reads a freed block. One may run through neighbours that are live.
// options: --exact
// expect: use-after-free size=24 count=1
#include "annotated.h"

void run(void) {
    char copy[48];
    char *first = calloc(1, sizeof copy);
    VALGRIND_MALLOCLIKE_BLOCK(first, 24, 0, true); // <- allocated
    VALGRIND_MALLOCLIKE_BLOCK(first + 24, 24, 0, true);
    memcpy(copy, first, sizeof copy);
    VALGRIND_FREELIKE_BLOCK(first, 0);           // <- freed
    memcpy(copy, fixed ? first + 24 : first, 8); // <- at
    VALGRIND_FREELIKE_BLOCK(first + 24, 0);
    free(first);
}
