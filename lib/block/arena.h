// An arena is a heap with its segments and a lock. Threads are spread over several.
#pragma once

#include "block/segment.h"
#include "heap/heap.h"

enum { ARENA_COUNT = 16 };

struct arena {
    _Alignas(64) struct lock lock;
    size_t discarded_bytes; // free, and given back to the system
    struct heap heap;
};

extern struct arena arenas[ARENA_COUNT] INTERNAL;

// Up to `count` adjacent chunks; empty if the system has no more memory.
struct range arena_allocate(struct arena *arena, size_t chunk_size, size_t count);

// A chunk whose block is aligned, or 0.
uintptr_t arena_allocate_aligned(struct arena *arena, size_t chunk_size, size_t alignment);

// Each chunk goes back to the arena that it came from.
void arenas_release(const uintptr_t *chunks, size_t count, size_t chunk_size);

// Gives all the free memory that it can back to the system. Returns whether there was any.
bool arenas_trim(void);

struct arena_totals {
    size_t mapped_bytes;
    size_t free_bytes;
    size_t free_chunks;
    size_t wilderness_bytes;
    size_t damage;
};
struct arena_totals arenas_totals(void);

void arenas_each_lock(lock_action *action);
