// From any address to its block, whether that is in the heap or in one of the program's pools.
#pragma once

#include "block/lookup/pool_lookup.h"

static inline struct block block_around(uintptr_t address) {
    return UNLIKELY(pools_exist) ? enclosing_block(address, NULL) : heap_block_around(address);
}

// The block that a bad address most likely belongs to.
struct block block_nearest(uintptr_t address);

// How many bytes the program may touch from here: none outside a live block, and SIZE_MAX outside
// the heap. Bytes that it has forbidden are looked for only among the first `reach`.
static inline size_t room_within(const void *pointer, size_t reach) {
    uintptr_t address = (uintptr_t)pointer;
    uintptr_t owner = memory_owner(address);
    if (owner <= OWNER_INTERNAL)
        return SIZE_MAX;
    return UNLIKELY(pools_exist) ? room_among_pools(address, owner, reach)
                                 : heap_room_at(address, owner);
}

// For a call whose length is not known yet. It must not pay for all of a large block.
static inline size_t room_at(const void *pointer) {
    return room_within(pointer, 2 * KIB);
}

// Visits every live and quarantined block in address order, and then those of pools.
// No other thread may be in the library.
void blocks_each(block_visitor *visit, void *context);
