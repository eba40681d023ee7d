#include "block/unwritten/unwritten.h"

#include "block/layout/patterns.h"
#include "block/lookup/lookup.h"
#include "block/unwritten/origins.h"

#include <stdatomic.h>

// The shadow of a large block takes memory even where the block is never used. So beyond the two
// ends of each, the process has an allowance. It takes time too, so a busy site gets less.
#define ALWAYS_TRACKED (256 * KIB)
#define TRACKED_WHEN_BUSY (16 * KIB)
#define ALLOWANCE (256 * MIB)

enum { WITNESS_REACH = 64, SMALLEST_STACK = 8192, BUSY_SITE_BLOCKS = 128 };

static _Atomic size_t allowance_used;
static _Atomic bool is_given_up;

void unwritten_start(struct range range, const struct site *site) {
    if (!shadow_has_unwritten())
        return;
    bool is_busy = site->blocks > BUSY_SITE_BLOCKS && range_size(range) >= LARGE_BLOCK;
    size_t tracked = smaller(range_size(range), is_busy ? TRACKED_WHEN_BUSY : ALWAYS_TRACKED);
    size_t left = is_busy ? 0 : ALLOWANCE - smaller(allowance_used, ALLOWANCE);
    size_t more = smaller(range_size(range) - tracked, left);
    allowance_used += more;
    struct range start = {range.start, range.start + tracked + more};
    shadow_populate(start, false);
    shadow_set_unwritten(start);
    shadow_set_unwritten((struct range){range.end - smaller(tracked, page_size), range.end});
}

void unwritten_declare(struct range range) {
    struct block block = heap_block_around(range.start);
    if (block_state(&block) == BLOCK_LIVE)
        block.label->marks.has_declared_bytes = true;
    if (shadow_make_writable(range))
        shadow_set_unwritten(range);
}

// All ones in each byte whose bit is set.
static uint64_t spread_bits(uint64_t bits) {
    uint64_t own_bit = (bits & UINT8_MAX) * EVERY_BYTE & 0x8040201008040201U;
    return ((own_bit + INT8_MAX * EVERY_BYTE) >> 7 & EVERY_BYTE) * UINT8_MAX;
}

// A large block is filled only at its start, and the rest is zero.
static bool holds_fill(const struct block *block, uintptr_t word, uint64_t bytes) {
    uint64_t value = careful_load(word) & bytes;
    return value == (UNIFORM_FILL & bytes) || (value == 0 && block->size >= LARGE_BLOCK);
}

// One byte may hold the fill by chance, so its unwritten neighbours must too.
static bool fill_vouches_for(const struct block *block, uintptr_t address) {
    struct range near =
        range_overlap((struct range){address - WITNESS_REACH, address + WITNESS_REACH},
                      (struct range){block->address, block_end(block)});
    for (uintptr_t line = align_down(near.start, 8); line < near.end; line += 64) {
        uint64_t bits = shadow_unwritten_bits((struct range){line, smaller(line + 64, near.end)});
        for (uintptr_t word = line; bits != 0; word += 8, bits >>= 8) {
            if ((bits & UINT8_MAX) != 0 && !holds_fill(block, word, spread_bits(bits)))
                return false;
        }
    }
    return true;
}

uintptr_t unwritten_first(struct range range) {
    uintptr_t first = shadow_has_unwritten() ? shadow_first_unwritten(range) : range.end;
    if (LIKELY(first == range.end))
        return first;
    struct block block = heap_block_around(first);
    bool is_live = block_state(&block) == BLOCK_LIVE;
    bool is_stack = (uintptr_t)&block - block.address < block.size;
    bool is_sure = is_live
                       ? block.label->marks.has_declared_bytes || fill_vouches_for(&block, first)
                       : !is_heap_address(first);
    if (is_sure && !is_stack && !is_given_up && !has_native_thread())
        return first;
    // Nobody knows what else that writer has touched.
    shadow_set_written(is_live ? (struct range){block.address, block_end(&block)} : range);
    return range.end;
}

// For unwritten bytes that will not hold the fill. A larger block might be a stack, to which not
// all stores are seen.
static bool waive_fill(const struct block *block) {
    if (block->size < SMALLEST_STACK)
        block->label->marks.has_declared_bytes = true;
    return block->size < SMALLEST_STACK;
}

// Bytes that a program has declared need not hold the fill, and so neither do their copies.
static bool may_hold_copy(uintptr_t to, uintptr_t from) {
    struct block target = heap_block_around(to);
    if (block_state(&target) != BLOCK_LIVE)
        return !is_heap_address(to) && block_around(to).pooled != NULL;
    struct block source = heap_block_around(from);
    if (source.label == NULL ||
        (block_state(&source) == BLOCK_LIVE && source.label->marks.has_declared_bytes))
        target.label->marks.has_declared_bytes = true;
    else if (source.size >= LARGE_BLOCK)
        waive_fill(&target);
    return true;
}

bool unwritten_note_copy(uintptr_t to, struct range from) {
    uintptr_t first = unwritten_first(from);
    if (LIKELY(first == from.end) || !may_hold_copy(to, first)) {
        unwritten_note_write((struct range){to, to + range_size(from)});
        return first != from.end;
    }
    origins_note_copy((struct range){to + (first - from.start), to + range_size(from)}, first);
    shadow_copy_unwritten(to, from);
    return true;
}

bool unwritten_note_store(struct range range, uintptr_t origin) {
    struct block block = heap_block_around(range.start);
    if (block_state(&block) != BLOCK_LIVE)
        return false;
    bool is_fill = true;
    for (uintptr_t address = range.start; is_fill && address < range.end; address++)
        is_fill = holds_fill(&block, align_down(address, 8), spread_bits(1U << address % 8));
    if (is_fill || waive_fill(&block)) {
        origins_note_copy(range, origin);
        shadow_set_unwritten(range);
    }
    return is_fill;
}

bool unwritten_give_up(void) {
    return shadow_has_unwritten() && !atomic_exchange(&is_given_up, true);
}
