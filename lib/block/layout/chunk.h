// How a block lies in its chunk of the heap.
//
//     chunk                address             address + size
//     v                    v                   v
//     | tag | guard zone   | the block ....... | guard zone      | tag |     live
//     | tag | guard zone   | poison ............................ | tag |     in quarantine
//     <-- settings.front -->
//
// The rear zone starts at the block's exact end and takes up the slack. A chunk's size follows from
// its label alone, so nothing that the program can overwrite is needed to find its parts.
#pragma once

#include "block/layout/marking.h"
#include "block/layout/patterns.h"
#include "heap/tag.h"
#include "os/memory.h"

enum {
    SMALLEST_CHUNK = 64,
    LARGEST_EXACT_CHUNK = 1024, // larger ones come in eight sizes a doubling, and have room to grow
    PAGE_ALIGNMENT_CODE = 13,
};

// Blocks from this size, or more aligned than this, get a mapping of their own.
#define LARGE_BLOCK ((size_t)1 << LABEL_SIZE_BITS)
#define LARGE_ALIGNMENT (8 * KIB)

// A program that asks for whole pages may protect them, with the guard zone in the last one.
static inline bool may_be_protected(const struct block *block) {
    return label_read(block->label).alignment >= PAGE_ALIGNMENT_CODE;
}

// An unreadable byte counts as intact.
static inline bool is_guard_byte(uintptr_t address) {
    return !careful_touch(address) || byte_at(address) == (uint8_t)GUARD_WORD;
}

static inline size_t chunk_size_for(size_t size, unsigned alignment_code) {
    // A page-aligned block may be given to mprotect(), so it shares its last page with nothing.
    if (UNLIKELY(alignment_code >= PAGE_ALIGNMENT_CODE))
        size = align_up(size, page_size);
    size = larger(size + settings.overhead, SMALLEST_CHUNK);
    if (LIKELY(size <= LARGEST_EXACT_CHUNK))
        return align_up(size, HEAP_ALIGNMENT);
    return align_up(size, (size_t)1 << (floor_log2(size - 1) - 3));
}

static inline struct range chunk_at(uintptr_t start, union block_status status) {
    return (struct range){start, start + chunk_size_for(status.size, status.alignment)};
}

static inline struct range chunk_of(const struct block *block) {
    return chunk_at(block->address - settings.front, label_read(block->label));
}

static inline bool chunk_header_holds(struct range chunk) {
    return tag_is(chunk.start, range_size(chunk), CHUNK_USED);
}

static inline bool chunk_footer_holds(struct range chunk) {
    return tag_is(chunk.end - TAG_SIZE, range_size(chunk), CHUNK_USED);
}

static inline void chunk_guard_front(uintptr_t chunk) {
    zone_write(chunk + TAG_SIZE, chunk + settings.front);
}

ALWAYS_INLINE void chunk_prepare(struct range chunk, size_t size, uint64_t fill) {
    uintptr_t address = chunk.start + settings.front;
    tags_write(chunk.start, range_size(chunk), CHUNK_USED);
    chunk_guard_front(chunk.start);
    if (size != 0)
        pairs_write(address, align_up(size, sizeof(word_pair)), fill);
    zone_write(address + size, chunk.end - TAG_SIZE);
}

static inline bool chunk_frame_holds(struct range chunk) {
    return zone_holds(chunk.start + TAG_SIZE, chunk.start + settings.front) &&
           chunk_header_holds(chunk) && chunk_footer_holds(chunk);
}

ALWAYS_INLINE bool live_chunk_holds(struct range chunk, size_t size) {
    return chunk_frame_holds(chunk) &&
           zone_holds(chunk.start + settings.front + size, chunk.end - TAG_SIZE);
}

static inline void chunk_poison(struct range chunk, uint64_t poison) {
    uintptr_t address = chunk.start + settings.front;
    uintptr_t last_word = chunk.end - TAG_SIZE - sizeof poison;
    if (LIKELY(last_word != address))
        pairs_write(address, last_word - address, poison);
    *(any_word *)last_word = poison;
}

static inline bool poisoned_chunk_holds(struct range chunk, uint64_t poison) {
    uintptr_t address = chunk.start + settings.front;
    uintptr_t last_word = chunk.end - TAG_SIZE - sizeof poison;
    return chunk_frame_holds(chunk) && *(const any_word *)last_word == poison &&
           (UNLIKELY(last_word == address) || pairs_hold(address, last_word - address, poison));
}
