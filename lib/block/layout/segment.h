// A segment is one mapping of heap, with a label for each stretch of 64 bytes.
//
// No chunk is smaller than a stretch, so at most one starts in each, and a block's label is found
// by arithmetic. Every eighth stretch within a long chunk is labelled as covered, so an address in
// the middle is at most nine labels from the answer.
#pragma once

#include "block/layout/chunk.h"

enum {
    STRETCH = SMALLEST_CHUNK,
    COVER_STRIDE = 8,
    // Unused at each end, so that a modest overrun there does not hit the inaccessible page beside
    // it.
    SEGMENT_MARGIN = 4096,
    FIRST_LABEL = SEGMENT_MARGIN / STRETCH,
};

// Stored at the start of the label array, over the labels of the unused margin.
struct segment {
    struct range range;
    struct arena *arena;
    uint64_t discarded; // a bit for each granule that has been given back to the system
    uint32_t *ordinals; // beside the labels, if settings.keeps_ordinals
};

// The owner of a granule is a segment's address, or a region's with this added.
enum { OWNER_IS_REGION = 2 };

static inline struct segment *segment_of_owner(uintptr_t owner) {
    return (owner & (OWNER_INTERNAL | OWNER_IS_REGION)) == 0 ? (struct segment *)owner : NULL;
}

static inline struct segment *segment_around(uintptr_t address) {
    return segment_of_owner(memory_owner(address));
}

// The same for an address that is known to be in one.
static inline struct segment *segment_of_chunk(uintptr_t chunk) {
    ASSERT(segment_around(chunk) != NULL);
    return (struct segment *)*memory_owner_entry(chunk);
}

static inline struct label *segment_labels(struct segment *segment) {
    return (struct label *)segment;
}

static inline size_t label_index(const struct segment *segment, uintptr_t address) {
    return (address - segment->range.start) / STRETCH;
}

static inline struct label *label_of_chunk(struct segment *segment, uintptr_t chunk) {
    ASSERT(segment != NULL);
    return &segment_labels(segment)[label_index(segment, chunk)];
}

static inline uintptr_t chunk_of_label(const struct segment *segment, size_t index,
                                       union block_status status) {
    return segment->range.start + index * STRETCH + (size_t)status.offset * HEAP_ALIGNMENT;
}

static inline struct block block_of_label(struct segment *segment, size_t index,
                                          union block_status status) {
    return (struct block){.label = &segment_labels(segment)[index],
                          .address = chunk_of_label(segment, index, status) + settings.front,
                          .size = status.size};
}

static inline void segment_cover(struct segment *segment, struct range chunk) {
    size_t first = label_index(segment, chunk.start);
    size_t end = label_index(segment, chunk.end);
    for (size_t index = align_up(first + 1, COVER_STRIDE); index < end; index += COVER_STRIDE) {
        union block_status covered = {.state = BLOCK_COVERED, .size = (index - first) & 0xffff};
        label_write(&segment_labels(segment)[index], covered);
    }
}

static inline struct range segment_span(const struct segment *segment) {
    return (struct range){segment->range.start + SEGMENT_MARGIN,
                          segment->range.end - SEGMENT_MARGIN};
}

// NULL if the system has no memory. `size` is a multiple of GRANULE, and at most 64 of them.
struct segment *segment_create(size_t size, struct arena *arena);
void segment_destroy(struct segment *segment);

// Gives one granule back to the system, with its labels.
void segment_discard(struct segment *segment, size_t granule);

// The live or quarantined block whose chunk holds the address.
struct block segment_block_around(struct segment *segment, uintptr_t address);

// The nearest block, in `lowest` or a later state, whose label is before (-1) or after (+1) that of
// the address, within the length of the longest chunk.
struct block segment_neighbour(struct segment *segment, uintptr_t address, int direction,
                               enum block_state lowest);
