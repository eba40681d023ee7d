// Blocks within a pool's block outlive it, unless the pool says that it frees them.
// options: --exact
// expect: definite blocks=5 bytes=80
#include "annotated.h"

static NOINLINE void carve(void) {
    static int pool;
    char *memory = map_pages(PAGE);
    VALGRIND_CREATE_MEMPOOL_EXT(
        &pool, 0, true, VALGRIND_MEMPOOL_METAPOOL | (fixed ? VALGRIND_MEMPOOL_AUTO_FREE : 0));
    VALGRIND_MEMPOOL_ALLOC(&pool, memory, PAGE);
    for (int index = 1; index <= 5; index++)
        VALGRIND_MALLOCLIKE_BLOCK(memory + 16 * index, 16, 0, true); // <- allocated
    VALGRIND_MEMPOOL_FREE(&pool, memory);
    VALGRIND_DESTROY_MEMPOOL(&pool);
}

void run(void) {
    carve();
    scrub();
}
