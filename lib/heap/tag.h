// Boundary tags. A chunk is a multiple of 16 bytes, starts on one, and has a tag at each end:
//
//     in use   | tag | ...................... the owner's ...................... | tag |
//     free     | tag | next | previous | ....................................... | tag |
//
// A tag is the chunk's size and state under a magic number that is bound to the tag's own address,
// so that neither stray bytes nor a tag copied from elsewhere pass for one. Links are sealed alike.
#pragma once

#include "base/basics.h"

enum {
    HEAP_ALIGNMENT = 16,
    TAG_SIZE = 8,
    SMALLEST_LISTED = 32, // a smaller free chunk has no room for links, and waits to be merged
};

enum chunk_state {
    CHUNK_DAMAGED, // never stored: what reading a bad tag gives
    CHUNK_USED,
    CHUNK_FREE,
    CHUNK_EDGE, // the lone tag outside each end of a span
};

struct tag {
    size_t size;
    enum chunk_state state;
};

#define TAG_MAGIC 0x4865617077617264U

static inline uint64_t tag_word(uintptr_t where, size_t size, enum chunk_state state) {
    // A block's life takes many of these, so the constants are short enough to fit in instructions.
    uint32_t content = (uint32_t)size | state;
    uint32_t seal = ((uint32_t)where + content + (uint32_t)TAG_MAGIC) * 0x9e3779b1U;
    return (uint64_t)seal << 32 | content;
}

static inline void tag_write(uintptr_t where, size_t size, enum chunk_state state) {
    *(any_word *)where = tag_word(where, size, state);
}

static inline struct tag tag_read(uintptr_t where) {
    uint64_t word = *(const any_word *)where;
    struct tag tag = {(uint32_t)word & ~(HEAP_ALIGNMENT - 1U), word & (HEAP_ALIGNMENT - 1)};
    return word == tag_word(where, tag.size, tag.state) ? tag : (struct tag){0, CHUNK_DAMAGED};
}

static inline void tags_write(uintptr_t chunk, size_t size, enum chunk_state state) {
    ASSERT(chunk % HEAP_ALIGNMENT == 0 && size % HEAP_ALIGNMENT == 0 && size != 0);
    tag_write(chunk, size, state);
    tag_write(chunk + size - TAG_SIZE, size, state);
}

static inline bool tag_is(uintptr_t where, size_t size, enum chunk_state state) {
    return *(const any_word *)where == tag_word(where, size, state);
}
