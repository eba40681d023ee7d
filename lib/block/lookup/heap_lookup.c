#include "block/lookup/heap_lookup.h"

#include "block/lookup/heap_room.h"

static size_t distance_to(const struct block *block, uintptr_t address) {
    if (block_state(block) == BLOCK_NONE)
        return SIZE_MAX;
    if (address < block->address)
        return block->address - address;
    return address < block_end(block) ? 0 : address - block_end(block) + 1;
}

struct block nearer_block(struct block first, struct block second, uintptr_t address) {
    return distance_to(&second, address) < distance_to(&first, address) ? second : first;
}

static struct block nearest_in_region(struct region *region, uintptr_t address) {
    struct slot *slot = slot_around(region, address);
    struct block nearest = nearer_block((struct block){0}, block_of_slot(slot), address);
    if (slot != region->slots)
        nearest = nearer_block(nearest, block_of_slot(slot - 1), address);
    if (slot + 1 != region->slots + region->slot_count)
        nearest = nearer_block(nearest, block_of_slot(slot + 1), address);
    return nearest;
}

static struct block nearest_in_segment(struct segment *segment, uintptr_t address) {
    struct block around = segment_block_around(segment, address);
    if (distance_to(&around, address) == 0)
        return around;
    struct block before = segment_neighbour(segment, address, -1, BLOCK_LIVE);
    struct block after = segment_neighbour(segment, address, +1, BLOCK_LIVE);
    struct block nearest = nearer_block(nearer_block(around, before, address), after, address);
    struct block former =
        segment_neighbour(segment, address + STRETCH - settings.front, -1, BLOCK_RECYCLED);
    return around.label == NULL && distance_to(&former, address) <= 1 ? former : nearest;
}

struct block heap_block_nearest(uintptr_t address) {
    uintptr_t owner = memory_owner(address);
    if (owner <= OWNER_POOLED)
        return (struct block){0};
    return segment_of_owner(owner) != NULL ? nearest_in_segment(segment_of_owner(owner), address)
                                           : nearest_in_region(region_of_owner(owner), address);
}

size_t heap_room_at(uintptr_t address, uintptr_t owner) {
    return heap_room_inline(address, owner);
}

uint32_t *block_ordinal(const struct block *block) {
    if (block->slot != NULL)
        return &block->slot->ordinal;
    struct segment *segment = segment_around(block->address);
    return &segment->ordinals[block->label - segment_labels(segment)];
}

struct visit {
    block_visitor *visit;
    void *context;
};

void segment_blocks_each(struct segment *segment, size_t start, size_t end, block_visitor *visit,
                         void *context) {
    for (size_t index = start; index < end; index++) {
        union block_status status = label_read(&segment_labels(segment)[index]);
        if (status.state >= BLOCK_LIVE) {
            struct block block = block_of_label(segment, index, status);
            visit(&block, context);
        }
    }
}

static void visit_segment(struct segment *segment, const struct visit *visit) {
    const size_t per_granule = GRANULE / STRETCH;
    for (size_t granule = 0; granule < range_size(segment->range) / GRANULE; granule++) {
        if ((segment->discarded >> granule & 1) == 0)
            segment_blocks_each(segment, larger(granule * per_granule, FIRST_LABEL),
                                (granule + 1) * per_granule, visit->visit, visit->context);
    }
}

static void visit_owner(uintptr_t owner, void *context) {
    const struct visit *visit = context;
    struct region *region = region_of_owner(owner);
    if (segment_of_owner(owner) != NULL)
        visit_segment(segment_of_owner(owner), visit);
    for (size_t index = 0; region != NULL && index < region->slot_count; index++) {
        struct block block = block_of_slot(&region->slots[index]);
        if (block_state(&block) >= BLOCK_LIVE)
            visit->visit(&block, visit->context);
    }
}

void heap_blocks_each(block_visitor *visit, void *context) {
    memory_each_owner(visit_owner, &(struct visit){visit, context});
}
