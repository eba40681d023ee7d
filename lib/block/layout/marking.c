#include "block/layout/marking.h"

#include "os/shadow.h"

// A word of shadow memory stands for this many bytes, and no chunk has fewer. A chunk's last word
// overlaps the one before it, so that no store touches a neighbour's bits.
enum { WORD_REACH = 64 };

bool mark_mapping(struct range mapping, struct range block) {
    if (!shadow_make_writable(mapping))
        return false;
    const struct range sides[] = {{mapping.start, larger(block.start, mapping.start)},
                                  {larger(block.end, mapping.start), mapping.end}};
    for (size_t side = 0; side < COUNT_OF(sides); side++) {
        shadow_populate(sides[side], true);
        shadow_mark(sides[side]);
    }
    return true;
}

// The bits from `edge` on, in the word that starts at `start`.
ALWAYS_INLINE uint64_t bits_from(uintptr_t edge, uintptr_t start) {
    size_t skipped = edge - smaller(edge, start);
    return -(uint64_t)(skipped < WORD_REACH) << skipped % WORD_REACH;
}

ALWAYS_INLINE void write_word(uintptr_t start, struct range block, bool is_written) {
    uint64_t marks = ~bits_from(block.start, start) | bits_from(block.end, start);
    *(any_word *)(shadow_of(start) + shadow_marks_distance) = marks;
    if (is_written)
        *(any_word *)shadow_of(start) = marks;
}

// The alerts of a vacant chunk are all set, and stay so for an unwritten block.
void unmark_block_in_chunk(struct range chunk, size_t size, bool is_written) {
    struct range block = {chunk.start + settings.front, chunk.start + settings.front + size};
    uintptr_t last = chunk.end - WORD_REACH;
    uintptr_t start = chunk.start;
    do {
        write_word(start, block, is_written);
        start += WORD_REACH;
    } while (start < last);
    write_word(last, block, is_written);
}

ALWAYS_INLINE void mark_word(uintptr_t start) {
    volatile any_word *alerts = (any_word *)shadow_of(start); // not to become a call of memset
    *(volatile any_word *)((uintptr_t)alerts + shadow_marks_distance) = UINT64_MAX;
    *alerts = UINT64_MAX;
}

void mark_chunk(struct range chunk) {
    uintptr_t last = chunk.end - WORD_REACH;
    uintptr_t start = chunk.start;
    do {
        mark_word(start);
        start += WORD_REACH;
    } while (start < last);
    mark_word(last);
}
