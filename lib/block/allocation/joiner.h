// Joins chunks that are neighbours before they go back to the heap, where each range costs a merge.
// Blocks that lie together tend to be freed at about the same time, though not one after another.
#pragma once

#include "heap/tag.h"

enum { JOINER_LIMIT = UINT8_MAX, JOINER_HINTS = 2048 };

// All zero is an empty one.
struct joiner {
    size_t count;
    struct range ranges[JOINER_LIMIT]; // a vacant one is all zero
    // By an address, the range that may start or end there. A wrong hint only misses a join.
    uint8_t hints[JOINER_HINTS];
};

static inline uint8_t *joiner_hint(struct joiner *joiner, uintptr_t address) {
    return &joiner->hints[scramble(address) >> 32 & (JOINER_HINTS - 1)];
}

ALWAYS_INLINE void joiner_add(struct joiner *joiner, struct range chunk) {
    uint8_t *start_hint = joiner_hint(joiner, chunk.start);
    uint8_t *end_hint = joiner_hint(joiner, chunk.end);
    uint8_t before = *start_hint;
    uint8_t after = *end_hint;
    struct range *ranges = joiner->ranges;
    if (ranges[before].end == chunk.start) {
        if (ranges[after].start == chunk.end) {
            chunk.end = ranges[after].end;
            end_hint = joiner_hint(joiner, chunk.end);
            ranges[after] = (struct range){0, 0};
        }
        ranges[before].end = chunk.end;
        *end_hint = before;
    } else if (ranges[after].start == chunk.end) {
        ranges[after].start = chunk.start;
        *start_hint = after;
    } else {
        ASSERT(joiner->count < JOINER_LIMIT);
        ranges[joiner->count] = chunk;
        *start_hint = *end_hint = (uint8_t)joiner->count++;
    }
}

// Calls `take` for the joined ranges, and leaves the joiner empty.
static inline void joiner_empty(struct joiner *joiner,
                                void (*take)(const struct range *ranges, size_t count)) {
    size_t count = 0;
    for (size_t index = 0; index < joiner->count; index++) {
        joiner->ranges[count] = joiner->ranges[index];
        count += joiner->ranges[index].end != 0;
    }
    take(joiner->ranges, count);
    for (; joiner->count != 0; joiner->count--)
        joiner->ranges[joiner->count - 1] = (struct range){0, 0};
}
