// A thread's quick lists: recycled chunks, by size, that are reused without being merged.
//
// They serve only while the heap has too many small holes. Then lifetimes are mixed, merging gains
// little, and a chunk that has just been checked out of quarantine is at least in the cache.
// The lists are arrays, so that no stray write can mislead them.
#pragma once

#include "block/layout/chunk.h"

enum { SPARES_PER_SIZE = 63 };

struct spares {
    struct spare_list {
        size_t count;
        uintptr_t chunks[SPARES_PER_SIZE];
    } by_size[LARGEST_EXACT_CHUNK / HEAP_ALIGNMENT + 1];
};

// False if there is no room for it.
static inline bool spares_put(struct spares *spares, struct range chunk) {
    size_t index = range_size(chunk) / HEAP_ALIGNMENT;
    if (index >= COUNT_OF(spares->by_size) || spares->by_size[index].count == SPARES_PER_SIZE)
        return false;
    struct spare_list *list = &spares->by_size[index];
    list->chunks[list->count++] = chunk.start;
    return true;
}

// Empty if there is none.
static inline struct range spares_take(struct spares *spares, size_t chunk_size) {
    size_t index = chunk_size / HEAP_ALIGNMENT;
    if (index >= COUNT_OF(spares->by_size) || spares->by_size[index].count == 0)
        return (struct range){0, 0};
    struct spare_list *list = &spares->by_size[index];
    uintptr_t start = list->chunks[--list->count];
    if (list->count != 0)
        prefetch_for_writing(range_from(list->chunks[list->count - 1], chunk_size));
    return (struct range){start, start + chunk_size};
}
