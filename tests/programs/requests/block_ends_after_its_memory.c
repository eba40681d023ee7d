// As GLib does for an object with private data: the memory is freed before its blocks are.
// options: --exact
// expect: clean
// twin: none
#include "annotated.h"

void run(void) {
    for (int round = 0; round < 2000; round++) {
        char *memory = calloc(1, 100);
        VALGRIND_MALLOCLIKE_BLOCK(memory + 48, 52, 0, true);
        VALGRIND_MALLOCLIKE_BLOCK(memory + 16, 32, 0, true);
        memset(memory, 1, 100);
        free(memory);
        VALGRIND_FREELIKE_BLOCK(memory + 16, 0);
        VALGRIND_FREELIKE_BLOCK(memory + 48, 0);
    }
    char *page = map_pages(PAGE);
    VALGRIND_MALLOCLIKE_BLOCK(page, PAGE, 0, true);
    munmap(page, PAGE);
    VALGRIND_FREELIKE_BLOCK(page, 0);
    touch_all(map_pages(PAGE), PAGE);
}
