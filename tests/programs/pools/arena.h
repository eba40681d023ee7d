// A bump arena, whose blocks are freed all at once. Neighbours share a guard zone.
#pragma once

#include "harness.h"

#include <heapward/heapward.h>

enum { GAP = 8 };

struct arena {
    char *start;
    size_t used;
    struct heapward_pool *pool;
};

static struct arena arena_in(void *memory) {
    struct heapward_pool_options options = {.guard = GAP, .poison = 1};
    return (struct arena){memory, 0, heapward_pool_create(&options)};
}

static char *bump(struct arena *arena, size_t size) {
    char *block = arena->start + arena->used + GAP;
    arena->used += GAP + size;
    heapward_pool_allocate(arena->pool, block, size);
    return block;
}

static inline void rewind_arena(struct arena *arena) {
    heapward_pool_reset(arena->pool);
    arena->used = 0;
}
