// Finds the blocks that a program has declared in its own pools. They may lie inside each other,
// and inside a block of the heap.
#pragma once

#include "block/lookup/heap_lookup.h"
#include "block/lookup/pool_map.h"

// Whether the address is in the heap, or in a granule that has blocks of a pool.
static inline bool may_be_in_block(uintptr_t address) {
    return memory_owner(address) > OWNER_INTERNAL;
}

// The innermost pool block around the address. If `inner` is not NULL, only blocks that contain
// `inner` count. If there is no such block, returns the heap's block around the address.
struct block enclosing_block(uintptr_t address, const struct pooled *inner);

// False once the block has been given up, or the heap block that held it has been freed.
bool pooled_is_current(const struct pooled *pooled);

// heap_room_at() for a process that has pools. Bytes that the program has forbidden end the room
// too, if they are among the first `reach`.
size_t room_among_pools(uintptr_t address, uintptr_t owner, size_t reach);

void pool_blocks_each(block_visitor *visit, void *context);
