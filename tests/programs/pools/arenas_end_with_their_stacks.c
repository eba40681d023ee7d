// Arenas in thread-local storage and on stacks, which nobody destroys.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

enum { ROOM = 4096 };

static __thread char own_memory[ROOM];

static void leave_blocks_in(char *memory) {
    memset(memory + GAP, 0, ROOM - GAP);
    struct arena arena = arena_in(memory);
    char *blocks[50];
    for (int i = 0; i < 50; i++)
        blocks[i] = bump(&arena, 64);
    for (int i = 0; i < 50; i++)
        REQUIRE(heapward_pool_free(arena.pool, blocks[i]));
    rewind_arena(&arena);
    bump(&arena, 300);
}

static void *work(void *unused) {
    char memory[ROOM];
    leave_blocks_in(memory);
    leave_blocks_in(own_memory);
    return unused;
}

void run(void) {
    char memory[ROOM];
    for (int i = 0; i < 3; i++)
        run_in_thread(work, NULL);
    REQUIRE(heapward_check_heap() == 0);
    leave_blocks_in(memory);
}
