// Trimming frees the blocks outside a range, and cuts those on its edges.
// options: --exact
// expect: use-after-free size=10 count=1
// expect: overrun size=5 offset=5 count=1
// memcheck: skip, as it gives a block that is cut at its start the wrong size
#include "annotated.h"

void run(void) {
    char *memory = closed_page();
    VALGRIND_CREATE_MEMPOOL(memory, 0, true);
    for (int offset = 0; offset < 100; offset += 10)
        VALGRIND_MEMPOOL_ALLOC(memory, memory + offset, 10); // <- allocated
    VALGRIND_MEMPOOL_TRIM(memory, memory + 22, 33);          // <- freed
    touch_all(memory + 22, 33);
    VALGRIND_MEMPOOL_FREE(memory, memory + 22);
    if (!fixed) {
        sink = (uint8_t)memory[55]; // <- at
        sink = (uint8_t)memory[90]; // <- at
    }
    VALGRIND_DESTROY_MEMPOOL(memory);
}
