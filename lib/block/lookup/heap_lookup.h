// From any address to its block in Heapward's own heap, in constant time and without reading
// through the address.
#pragma once

#include "block/layout/region.h"

static inline bool is_heap_address(uintptr_t address) {
    return memory_owner(address) > OWNER_POOLED;
}

// The live or quarantined block whose chunk or slot holds the address.
static inline struct block heap_block_around(uintptr_t address) {
    uintptr_t owner = memory_owner(address);
    if (owner <= OWNER_POOLED)
        return (struct block){0};
    if (segment_of_owner(owner) != NULL)
        return segment_block_around(segment_of_owner(owner), address);
    struct block block = block_of_slot(slot_around(region_of_owner(owner), address));
    return block_state(&block) >= BLOCK_LIVE ? block : (struct block){0};
}

// The block that a bad address most likely belongs to. It may have left the quarantine long ago.
struct block heap_block_nearest(uintptr_t address);

// Whichever of the two is nearer to the address, or the first if they are equally near.
struct block nearer_block(struct block first, struct block second, uintptr_t address);

// The bytes from a heap address to the end of its live block, or 0 if it is in none. `owner` is
// memory_owner(address).
size_t heap_room_at(uintptr_t address, uintptr_t owner);

// Where the block's ordinal is kept, if settings.keeps_ordinals.
uint32_t *block_ordinal(const struct block *block);

// Visits every live and quarantined block in address order. No other thread may be in the library.
typedef void block_visitor(const struct block *block, void *context);
void heap_blocks_each(block_visitor *visit, void *context);

// The same for a segment's labels from `start` up to `end`.
void segment_blocks_each(struct segment *segment, size_t start, size_t end, block_visitor *visit,
                         void *context);
