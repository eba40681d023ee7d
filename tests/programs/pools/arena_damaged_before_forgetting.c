// Forgetting blocks checks them first.
// expect: use-after-free size=24 offset=3 count=1
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

static char memory[256];

void run(void) {
    struct arena arena = arena_in(memory);
    char *block = bump(&arena, 24); // <- allocated
    if (!fixed)
        rewind_arena(&arena); // <- freed
    block[3] = 'x';
    heapward_pool_forget(arena.pool, memory, sizeof memory); // <- noticed
}
