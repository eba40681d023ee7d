// Pools that nest, or follow each other in the same memory.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

static _Alignas(16) char memory[5][1024];

static void pass_on_whole_blocks(struct arena outer, struct heapward_pool *inner) {
    for (int round = 0; round < 4; round++) {
        char *block = bump(&outer, 100);
        heapward_pool_allocate(inner, block, 100);
        if (round % 2 != 0)
            heapward_pool_free(inner, block);
        rewind_arena(&outer);
    }
}

static void destroy_the_outer_one(struct arena outer) {
    struct arena inner = arena_in(bump(&outer, 500));
    char *block = bump(&inner, 100);
    heapward_pool_destroy(outer.pool);
    memset(outer.start + GAP, 0, 1000);
    REQUIRE(heapward_pool_free(inner.pool, block));
}

static void start_in_an_old_guard_zone(struct arena first, struct heapward_pool *second) {
    char *end = bump(&first, 16) + 16;
    rewind_arena(&first);
    heapward_pool_allocate(second, end, 100);
    memset(end, 0, 100);
    heapward_pool_free(second, end);
}

static void forget_a_part(struct arena arena) {
    char *kept = bump(&arena, 16);
    char *mark = arena.start + arena.used + GAP;
    heapward_pool_free(arena.pool, bump(&arena, 100));
    bump(&arena, 100);
    heapward_pool_forget(arena.pool, mark, 500);
    memset(mark, 0, 500);
    REQUIRE(heapward_pool_free(arena.pool, kept));
}

static void hold_a_pointer_in_an_unaligned_block(char *start, struct heapward_pool *pool) {
    root = start + 4;
    heapward_pool_allocate(pool, root, 28);
    *(void **)(start + 8) = malloc(10);
}

void run(void) {
    struct heapward_pool *unguarded =
        heapward_pool_create(&(struct heapward_pool_options){.poison = 1});
    pass_on_whole_blocks(arena_in(memory[0]), unguarded);
    destroy_the_outer_one(arena_in(memory[1]));
    start_in_an_old_guard_zone(arena_in(memory[2]), unguarded);
    forget_a_part(arena_in(memory[3]));
    hold_a_pointer_in_an_unaligned_block(memory[4], unguarded);
}
