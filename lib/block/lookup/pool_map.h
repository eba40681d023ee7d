// From an address to the blocks that a program has declared in memory of its own.
//
// Such blocks have any size and may nest. Each is hashed by the cell that it starts in, in the
// finest grid whose cells are as large as it is, so a lookup reads two cells of each grid in use.
// Changes are made under the pools' lock. Lookups take none, and in a race may miss a block.
#pragma once

#include "block/layout/label.h"

struct pool {
    size_t guard;
    size_t link_size;
    uint32_t number; // from 1, in the order of creation
    bool poisons;
    bool is_open; // false once it is destroyed
    // Only for one that is described by Valgrind's requests: see pools/annotated.h.
    bool is_annotated;
    bool is_zeroed;
    bool frees_nested;
    uintptr_t anchor;
    struct pooled *live;
    struct pooled *freed;
};

struct pooled {
    struct label label; // its size is unused; see `size`
    uintptr_t address;
    size_t size;
    size_t guard;
    struct pool *pool;
    struct event container; // how the heap block that it is in was allocated; zero if in none
    uint32_t depth;         // how many other declared blocks are around it
    bool has_nested;
    bool is_given_up; // its memory was unmapped or reset: it is unchecked, but can be freed
    struct pooled *same_hash;
    struct pooled *next_of_pool;
    struct pooled **link_of_pool;
};

// Whether the program has declared any block, or forbidden any memory.
extern bool pools_exist INTERNAL;
extern bool plain_pools_exist INTERNAL; // whether a block was in a pool that is not annotated

extern bool (*any_thread_ran_natively)(void) INTERNAL; // set under --exact

// Whether a thread has left the translator. Its stores and client requests are not seen, so what
// shadow memory and the pools say may be stale.
static inline bool has_native_thread(void) {
    return any_thread_ran_natively != NULL && any_thread_ran_natively();
}

static inline struct block block_of_pooled(struct pooled *pooled) {
    return (struct block){.label = &pooled->label,
                          .address = pooled->address,
                          .size = pooled->size,
                          .pooled = pooled};
}

static inline bool pooled_is_live(const struct pooled *pooled) {
    return label_read(&pooled->label).state == BLOCK_LIVE;
}

static inline bool block_is_annotated(const struct block *block) {
    return block->pooled != NULL && block->pooled->pool->is_annotated;
}

static inline struct range pooled_body(const struct pooled *pooled) {
    return (struct range){pooled->address, pooled->address + pooled->size};
}

// The same, but an empty block takes up its address.
static inline struct range pooled_footprint(const struct pooled *pooled) {
    return (struct range){pooled->address, pooled->address + larger(pooled->size, 1)};
}

// With its guard zones.
static inline struct range pooled_extent(const struct pooled *pooled) {
    size_t guard = pooled->guard;
    return (struct range){pooled->address - guard,
                          pooled->address + larger(pooled->size + guard, 1)};
}

// The bytes of a freed block that are poisoned. It starts after the link, even where that
// is longer than the block.
static inline struct range pooled_poison(const struct pooled *pooled) {
    size_t link_size = pooled->pool->link_size;
    return (struct range){pooled->address + link_size,
                          pooled->address + larger(pooled->size, link_size)};
}

// False if there is no memory.
bool pool_map_add(struct pooled *pooled);
void pool_map_remove(const struct pooled *pooled);

// Visits the blocks whose extents meet the range. `visit` may remove the one that it is given.
typedef void pooled_visitor(struct pooled *pooled, void *context);
void pool_map_each_in(struct range range, pooled_visitor *visit, void *context);
void pool_map_each(pooled_visitor *visit, void *context);
