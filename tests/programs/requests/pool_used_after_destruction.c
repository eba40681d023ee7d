// A pool's end is that of its blocks. Its anchor can move, and be used again.
// options: --exact
// expect: use-after-free size=30 offset=4 count=1
// memcheck: overrun, as it forgets the blocks of a pool that is destroyed
#include "annotated.h"

void run(void) {
    char *memory = closed_page();
    char *block = memory + 64;
    VALGRIND_CREATE_MEMPOOL(memory, REDZONE, true);
    VALGRIND_MOVE_MEMPOOL(memory, memory + 1);
    REQUIRE(!VALGRIND_MEMPOOL_EXISTS(memory) && VALGRIND_MEMPOOL_EXISTS(memory + 1));
    VALGRIND_MEMPOOL_ALLOC(memory + 1, block, 30); // <- allocated
    VALGRIND_DESTROY_MEMPOOL(memory + 1);          // <- freed
    REQUIRE(!VALGRIND_MEMPOOL_EXISTS(memory + 1));
    VALGRIND_CREATE_MEMPOOL(memory + 1, 0, true);
    if (fixed)
        VALGRIND_MEMPOOL_ALLOC(memory + 1, block, 10);
    sink = (uint8_t)block[4]; // <- at
    VALGRIND_DESTROY_MEMPOOL(memory + 1);
}
