// Reads the guard zone that a block shared with a neighbour, which has been freed since.
// options: --exact
// expect: overrun size=13 offset=13 access=read detected=exact count=1
// memcheck: skip, as it does not know Heapward's requests
#include "../pools/arena.h"

void run(void) {
    static char memory[1000];
    struct arena arena = arena_in(memory);
    char *block = bump(&arena, 13); // <- allocated
    heapward_pool_free(arena.pool, bump(&arena, 13));
    sink = (uint8_t)block[fixed ? 12 : 13]; // <- at
    heapward_pool_destroy(arena.pool);
    for (volatile char *byte = hide(memory); byte < memory + sizeof memory; byte++)
        *byte = 0;
}
