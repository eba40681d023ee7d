// An arena hands out more than it has.
// expect: overrun size=64 offset=64 count=1
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

void run(void) {
    char *memory = malloc(64); // <- allocated
    struct arena arena = arena_in(memory);
    bump(&arena, fixed ? 64 - 2 * GAP : 5000); // <- at
    heapward_pool_destroy(arena.pool);
    free(memory);
}
