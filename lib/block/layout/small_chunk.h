// What chunk.h does, in far fewer instructions, for the chunks that nearly all blocks get: those of
// an exact size, with guard zones of the usual width.
//
//     | tag | guard | the block ......... | guard zone: 8 to 40 bytes | tag |
//                   <--------- the body: 32 bytes or more -----><- 8 ->
#pragma once

#include "block/layout/segment.h"

enum {
    SMALL_FRONT = TAG_SIZE + USUAL_GUARD,
    SMALL_OVERHEAD = 2 * SMALL_FRONT,
    LARGEST_SMALL_BLOCK = LARGEST_EXACT_CHUNK - SMALL_OVERHEAD,
};

// For a block that asks for no alignment.
static inline bool gets_small_chunk(size_t size) {
    return size < settings.small_block_limit;
}

static inline size_t small_chunk_size(size_t size) {
    ASSERT(gets_small_chunk(size));
    return larger(align_up(size + SMALL_OVERHEAD, HEAP_ALIGNMENT), SMALLEST_CHUNK);
}

static inline uintptr_t small_chunk_last_word(struct range chunk) {
    return chunk.end - TAG_SIZE - sizeof(any_word);
}

// The first two pairs and the last two may overlap, so that short bodies need no loop.
ALWAYS_INLINE void small_body_write(struct range chunk, uint64_t word) {
    const word_pair pair = {word, word};
    word_pair *first = (word_pair *)(chunk.start + SMALL_FRONT);
    word_pair *last = (word_pair *)small_chunk_last_word(chunk) - 2;
    first[0] = first[1] = last[0] = last[1] = pair;
    for (first += 2; first < last; first += 2)
        first[0] = first[1] = pair;
}

ALWAYS_INLINE bool small_body_holds(struct range chunk, uint64_t word) {
    const word_pair pair = {word, word};
    const word_pair *first = (const word_pair *)(chunk.start + SMALL_FRONT);
    const word_pair *last = (const word_pair *)small_chunk_last_word(chunk) - 2;
    word_pair wrong = (first[0] ^ pair) | (first[1] ^ pair) | (last[0] ^ pair) | (last[1] ^ pair);
    for (first += 2; first < last; first += 2)
        wrong |= (first[0] ^ pair) | (first[1] ^ pair);
    return (wrong[0] | wrong[1]) == 0;
}

// Writes all of the chunk. The guard zone may spill into the footer, which therefore comes last.
ALWAYS_INLINE void small_chunk_prepare(struct range chunk, size_t size, uint64_t fill) {
    const word_pair guard = {GUARD_WORD, GUARD_WORD};
    uintptr_t address = chunk.start + SMALL_FRONT;
    small_body_write(chunk, fill);
    *(word_pair *)(address + size) = guard;
    *(word_pair *)(address + larger(size, sizeof guard)) = guard;
    *(any_word *)small_chunk_last_word(chunk) = GUARD_WORD;
    *(any_word *)(chunk.start + TAG_SIZE) = GUARD_WORD;
    tags_write(chunk.start, range_size(chunk), CHUNK_USED);
}

ALWAYS_INLINE bool is_guard_word(uintptr_t address) {
    return LIKELY(*(const any_word *)address == GUARD_WORD);
}

ALWAYS_INLINE bool small_frame_holds(struct range chunk) {
    return is_guard_word(chunk.start + TAG_SIZE) && LIKELY(chunk_header_holds(chunk)) &&
           LIKELY(chunk_footer_holds(chunk));
}

// Five overlapping words cover the rear zone.
ALWAYS_INLINE bool small_live_chunk_holds(struct range chunk, size_t size) {
    uintptr_t first = chunk.start + SMALL_FRONT + size;
    uintptr_t last = small_chunk_last_word(chunk);
    size_t half = (last - first) / 2;
    size_t quarter = (half + 1) / 2;
    return small_frame_holds(chunk) && is_guard_word(first) && is_guard_word(first + quarter) &&
           is_guard_word(first + half) && is_guard_word(last - quarter) && is_guard_word(last);
}

ALWAYS_INLINE void small_chunk_poison(struct range chunk, uint64_t poison) {
    small_body_write(chunk, poison);
    *(any_word *)small_chunk_last_word(chunk) = poison;
}

// This one serves for chunks of any size, if the guard zones have the usual width.
ALWAYS_INLINE bool small_poisoned_chunk_holds(struct range chunk, uint64_t poison) {
    return small_frame_holds(chunk) &&
           LIKELY(*(const any_word *)small_chunk_last_word(chunk) == poison) &&
           small_body_holds(chunk, poison);
}
