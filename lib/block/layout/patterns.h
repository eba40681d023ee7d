// What guard zones, new blocks and freed blocks are filled with.
//
// No byte is zero, ASCII or 0xff, so the commonest stray writes always show. A word of fill or
// poison is no valid address, and says where it came from:
//
//     byte   7     6  5  4  3     2  1  0
//           kind   24-bit key     constant: room for an offset that the program adds
//
// Fill is keyed by the block's site and a secret, so that data which came from another process is
// not taken for it. Poison is keyed by the block's thread and sequence number. Where --exact keeps
// track of unwritten bytes, all fill is one byte: see block/unwritten/unwritten.h.
#pragma once

#include "block/layout/label.h"
#include "block/layout/settings.h"

#define EVERY_BYTE 0x0101010101010101U
#define GUARD_WORD (0xf9 * EVERY_BYTE)
#define FILL_BASE 0xd3808080809bc7e3U
#define UNIFORM_FILL (0xd3 * EVERY_BYTE)
#define POISON_BASE 0xdb808080809bd3e7U

typedef uint64_t __attribute__((vector_size(16), may_alias, aligned(1))) word_pair;

// Six bits a byte.
static inline uint64_t spread_key(uint64_t key) {
    key = (key & 0xfff) | (key & 0xfff000) << 4;
    return ((key & 0x3f003f) | (key & 0xfc00fc0) << 2) << 24;
}

static inline uint64_t fill_word(uint32_t site) {
    return UNLIKELY(settings.has_uniform_fill)
               ? UNIFORM_FILL
               : FILL_BASE | spread_key(site ^ settings.fill_secret);
}

static inline uint64_t poison_word(const struct label *label) {
    uint64_t key = label->allocated.sequence + (uint64_t)label->allocating_thread * 0x9e3779;
    return UNLIKELY(settings.has_plain_poison) ? settings.poison : POISON_BASE | spread_key(key);
}

// If `pointer` is a fill or poison word with this base, plus a small offset, returns that word.
// Otherwise returns 0.
uint64_t pattern_behind(uint64_t pointer, uint64_t base);

// The site whose fill this is, or NULL.
struct site *site_of_fill(uint64_t word);

// Patterns start with a word's first byte at `origin`, and `range` is the part to work on.
void pattern_write(struct range range, uintptr_t origin, uint64_t word);

// From the first byte that differs to the last. Empty if none does.
struct range pattern_damage(struct range range, uintptr_t origin, uint64_t word);

// The fast forms, for a multiple of 16 bytes that is not 0.
static inline void pairs_write(uintptr_t start, size_t length, uint64_t word) {
    ASSERT(length != 0 && length % sizeof(word_pair) == 0);
    const word_pair pair = {word, word};
    word_pair *first = (word_pair *)start;
    word_pair *last = (word_pair *)(start + length) - 1;
    for (; first + 3 < last; first += 4)
        first[0] = first[1] = first[2] = first[3] = pair;
    size_t step = (size_t)(last - first) / 2;
    *first = first[step] = *(last - step) = *last = pair;
}

static inline bool pairs_hold(uintptr_t start, size_t length, uint64_t word) {
    const word_pair pair = {word, word};
    const word_pair *first = (const word_pair *)start;
    const word_pair *last = (const word_pair *)(start + length) - 1;
    word_pair wrong = *last ^ pair;
    for (; first + 3 < last; first += 4)
        wrong |= (first[0] ^ pair) | (first[1] ^ pair) | (first[2] ^ pair) | (first[3] ^ pair);
    size_t step = (size_t)(last - first) / 2;
    wrong |= (*first ^ pair) | (first[step] ^ pair) | (*(last - step) ^ pair);
    return (wrong[0] | wrong[1]) == 0;
}

// And for a guard zone, of 8 bytes or more. Its last word may overlap the one before it.
static inline void zone_write(uintptr_t start, uintptr_t end) {
    ASSERT(start + sizeof(any_word) <= end);
    size_t bulk = align_down(end - start, sizeof(word_pair));
    if (bulk != 0)
        pairs_write(start, bulk, GUARD_WORD);
    uintptr_t last = end - sizeof(any_word);
    *(any_word *)smaller(start + bulk, last) = *(any_word *)last = GUARD_WORD;
}

static inline bool zone_holds(uintptr_t start, uintptr_t end) {
    size_t bulk = align_down(end - start, sizeof(word_pair));
    uintptr_t last = end - sizeof(any_word);
    return (bulk == 0 || pairs_hold(start, bulk, GUARD_WORD)) &&
           *(const any_word *)smaller(start + bulk, last) == GUARD_WORD &&
           *(const any_word *)last == GUARD_WORD;
}
