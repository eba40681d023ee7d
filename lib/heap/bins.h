// The heap's free lists: doubly linked, one for each range of sizes.
#pragma once

#include "heap/heap.h"

enum link { LINK_NEXT = TAG_SIZE, LINK_PREVIOUS = 2 * TAG_SIZE };

// A link holds a chunk's address in its low 44 bits, and a seal in the others.
static inline uint64_t link_word(uintptr_t where, uintptr_t target) {
    return (scramble(where ^ target << 16 ^ TAG_MAGIC) >> 44 << 44) | target >> 4;
}

static inline void link_write(uintptr_t chunk, enum link link, uintptr_t target) {
    *(any_word *)(chunk + link) = link_word(chunk + link, target);
}

// False if the link is damaged. The end of a list is 0.
static inline bool link_read(uintptr_t chunk, enum link link, uintptr_t *target) {
    uint64_t word = *(const any_word *)(chunk + link);
    *target = word << 20 >> 16;
    return word == link_word(chunk + link, *target);
}

static inline size_t bin_for(size_t size) {
    if (size < (size_t)EXACT_BINS * HEAP_ALIGNMENT)
        return size / HEAP_ALIGNMENT;
    unsigned magnitude = floor_log2(size);
    size_t step = (size >> (magnitude - 4)) % BINS_PER_DOUBLING;
    return EXACT_BINS + (size_t)(magnitude - 10) * BINS_PER_DOUBLING + step;
}

void bins_insert(struct heap *heap, uintptr_t chunk, size_t size);

// If its links are damaged, the rest of its list is lost to the bin until neighbours merge with it.
void bins_remove(struct heap *heap, uintptr_t chunk, size_t size);

// Removes and returns the best fit, or an empty range.
struct range bins_take_best(struct heap *heap, size_t size);
