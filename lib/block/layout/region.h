// Blocks on pages of their own. A region is a mapping cut into equal slots: many for small blocks
// that are guarded, one for a large block.
//
//     | guard pages ... | guard zone | the block | zone | guard page ...      --pages=after
//     | guard page | the block | guard zone | guard pages | guard page ...    --pages=before
//     <------------------- one slot ------------------->
//
// Only the pages that a live block touches are open; what it leaves of them is its guard zones.
// A large block that is not guarded has open pages around it, and zones of the usual width or more.
#pragma once

#include "block/layout/segment.h"

struct slot {
    struct label label; // its size is unused; see `size`
    uintptr_t address;
    size_t size;
    struct region *region;
    struct slot *next; // in quarantine, or among the vacant
    uint32_t ordinal;
    bool is_guarded;
    bool spills;           // a write has run past the end of its pages
    bool was_forced_open;  // a fault has opened pages that should be closed
    bool was_opened_ahead; // it is vacant, but its page is ready for use
    bool has_stale_write;  // it was written after it was freed
    bool is_marked;        // in shadow memory, though it is large: see slots_mark_freed()
};

struct region {
    struct range range;
    size_t stride; // a power of two if it is shared
    size_t slot_count;
    bool is_shared;  // by small blocks, and kept for good
    bool was_opened; // all of it, for a program that reads its mappings
    struct slot slots[];
};

static inline struct region *region_of_owner(uintptr_t owner) {
    return (owner & (OWNER_INTERNAL | OWNER_IS_REGION)) == OWNER_IS_REGION
               ? (struct region *)(owner - OWNER_IS_REGION)
               : NULL;
}

static inline struct block block_of_slot(struct slot *slot) {
    return (struct block){
        .label = &slot->label, .address = slot->address, .size = slot->size, .slot = slot};
}

// Half of the guard page between two slots goes to each.
static inline struct slot *slot_around(struct region *region, uintptr_t address) {
    if (!region->is_shared)
        return region->slots;
    size_t offset = larger(address - region->range.start, page_size / 2) - page_size / 2;
    return &region
                ->slots[smaller(offset >> __builtin_ctzll(region->stride), region->slot_count - 1)];
}

// The pages that a block can use, between its slot's guard pages.
static inline struct range slot_room(const struct slot *slot) {
    const struct region *region = slot->region;
    uintptr_t start = region->range.start + (size_t)(slot - region->slots) * region->stride;
    return (struct range){start + page_size, start + region->stride};
}

static inline struct range slot_block(const struct slot *slot) {
    return (struct range){slot->address, slot->address + slot->size};
}

// The block and its guard zones.
static inline struct range slot_pages(const struct slot *slot) {
    size_t margin = slot->is_guarded ? 0 : settings.guard;
    return pages_around(
        (struct range){slot->address - margin, slot->address + slot->size + margin});
}
