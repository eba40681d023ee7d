// An arena is a heap with its segments and a lock. Threads are spread over several.
#pragma once

#include "block/layout/segment.h"
#include "heap/heap.h"

enum { ARENA_COUNT = 16 };

struct arena {
    _Alignas(CACHE_LINE) struct lock lock;
    size_t discarded_bytes; // free, and given back to the system
    size_t least_idle;      // since the last trim: free, but in holes too small to give back
    bool is_fragmented;
    struct heap heap;
};

extern struct arena arenas[ARENA_COUNT] INTERNAL;
extern struct arena *_Atomic arenas_end INTERNAL; // of those in use; the others stay untouched

// One thread at a time may call this, and none during a fork.
struct arena *arena_for_new_thread(void);

// Each of these gives an empty range if the system has no more memory.

// The best fit whose block has this alignment, which may be 0.
struct range arena_allocate(struct arena *arena, size_t chunk_size, size_t alignment);

// Takes back the rest of a run, which may be empty, and gives a new one of `least` to `most` bytes.
struct range arena_exchange_run(struct arena *arena, struct range rest, size_t least, size_t most);

// Small free chunks are not reused, so that they can merge, until there are too many of them.
static inline bool arena_is_fragmented(const struct arena *arena) {
    return __atomic_load_n(&arena->is_fragmented, __ATOMIC_RELAXED);
}

// Each chunk goes back to the arena that it came from.
void arenas_release(const struct range *chunks, size_t count);

// Gives all the free memory that it can back to the system. Returns whether there was any.
bool arenas_trim(void);

struct arena_totals {
    size_t mapped_bytes;
    size_t free_bytes;
    size_t free_chunks;
    size_t wilderness_bytes;
};
struct arena_totals arenas_totals(void);

// Whether every arena's heap passes heap_verify(). No other thread may be in the library.
bool arenas_are_sound(void);

void arenas_each_lock(lock_action *action);
