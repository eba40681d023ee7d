// Declared blocks take the place of the heap block that they are cut from.
// options: --exact
// expect: definite blocks=1 bytes=32
#include "annotated.h"

static NOINLINE void carve(void) {
    char *superblock = calloc(1, 1000);
    VALGRIND_MALLOCLIKE_BLOCK(superblock + 104, 16, 0, true);
    VALGRIND_MALLOCLIKE_BLOCK(superblock + 200, 32, 0, true); // <- allocated
    root = superblock + 104;
    *(void **)root = fixed ? superblock + 200 : NULL;
}

void run(void) {
    carve();
    scrub();
}
