// A reset frees every block.
// expect: use-after-free size=30 offset=5
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

void run(void) {
    static char memory[1000];
    struct arena arena = arena_in(memory);
    char *block = bump(&arena, 30); // <- allocated
    rewind_arena(&arena);           // <- freed
    if (!fixed)
        block[5] = 'x';
    heapward_pool_destroy(arena.pool);
}
