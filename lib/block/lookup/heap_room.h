// heap_room_at() without a call, for the libc functions that programs use most.
#pragma once

#include "block/layout/region.h"

// `place` is how far into the segment the chunk of a block at the address would start.
ALWAYS_INLINE size_t room_by_label(const struct label *labels, size_t index, size_t place) {
    union block_status status = label_read(&labels[index]);
    size_t offset = place - index * STRETCH - (size_t)status.offset * HEAP_ALIGNMENT;
    size_t size = status.size;
    COMPUTE_HERE(size);
    size = TOSS_UP(status.state == BLOCK_LIVE) ? size : 0;
    COMPUTE_HERE(size);
    return size - smaller(offset, size);
}

ALWAYS_INLINE size_t room_far_from_start(const struct label *labels, size_t place) {
    size_t index = place / STRETCH;
    size_t cover = align_down(index - 1, COVER_STRIDE);
    union block_status status = label_read(&labels[cover]);
    size_t room =
        status.state == BLOCK_COVERED ? room_by_label(labels, cover - status.size, place) : 0;
    for (size_t back = 2; room == 0 && back <= COVER_STRIDE; back++)
        room = room_by_label(labels, index - back, place);
    return room;
}

// Like segment_block_around(), but it need not find chunks. Most pointers lead to a block's start
// or just past a header, which one of two labels covers; a branch between those would be a guess.
ALWAYS_INLINE size_t room_in_segment(struct segment *segment, uintptr_t address) {
    const struct label *labels = segment_labels(segment);
    size_t place = address - settings.front - segment->range.start;
    if (UNLIKELY((intptr_t)place < SEGMENT_MARGIN))
        return 0;
    size_t room = room_by_label(labels, place / STRETCH, place) |
                  room_by_label(labels, place / STRETCH - 1, place);
    return LIKELY(room != 0) ? room : room_far_from_start(labels, place);
}

ALWAYS_INLINE size_t heap_room_inline(uintptr_t address, uintptr_t owner) {
    ASSERT(owner > OWNER_POOLED);
    if (LIKELY((owner & OWNER_IS_REGION) == 0))
        return room_in_segment((struct segment *)owner, address);
    const struct slot *slot = slot_around((struct region *)(owner - OWNER_IS_REGION), address);
    size_t offset = address - slot->address;
    return offset < slot->size && label_read(&slot->label).state == BLOCK_LIVE ? slot->size - offset
                                                                               : 0;
}
