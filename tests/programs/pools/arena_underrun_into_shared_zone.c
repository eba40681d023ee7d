// The block whose edge the damage touches is to blame, whichever is freed first.
// expect: underrun size=24 offset=-1 count=2
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

static char memory[256];

void run(void) {
    struct arena arena = arena_in(memory);
    for (int first = 0; first < 2; first++) {
        char *blocks[2] = {bump(&arena, 16)};
        blocks[1] = bump(&arena, 24);                   // <- allocated
        blocks[1][fixed ? 0 : -1] = 'x';                // <- strays
        heapward_pool_free(arena.pool, blocks[first]);  // <- noticed
        heapward_pool_free(arena.pool, blocks[!first]); // <- noticed
    }
}
