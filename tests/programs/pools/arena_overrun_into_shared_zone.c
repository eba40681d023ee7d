// Damage to a zone that two blocks share is one finding.
// expect: overrun size=10 offset=10 count=1
// expect in exact: overrun size=10 offset=10 count=8
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

void run(void) {
    char *memory = malloc(1000);
    struct arena arena = arena_in(memory);
    char *first = bump(&arena, 10); // <- allocated
    bump(&arena, 10);
    for (int i = 0; i < (fixed ? 10 : 18); i++)
        first[i] = 'x';
    rewind_arena(&arena);
    heapward_pool_destroy(arena.pool);
    free(memory);
}
