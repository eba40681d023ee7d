// In a large heap, following pointers is nearly all waiting for the labels of their targets. So
// blocks wait in a short queue while those are fetched.
//
// These are inlined, as GCC takes a function that only prefetches for one without effect.
#pragma once

#include "leak/mark.h"

enum { QUEUE_LENGTH = 32, WORDS_FETCHED_EARLY = 8 };

ALWAYS_INLINE void prefetch_labels(const any_word *words, size_t count) {
    for (size_t index = 0; index < count; index++) {
        uintptr_t owner = memory_owner(words[index]);
        if (owner <= OWNER_POOLED || segment_of_owner(owner) == NULL)
            continue;
        const struct label *label =
            label_of_chunk(segment_of_owner(owner), words[index] - settings.front);
        __builtin_prefetch(label);
        __builtin_prefetch(&label->marks); // which may be in the next cache line
    }
}

// For a block in the queue. One with no page of its own is surely readable.
ALWAYS_INLINE void prefetch_first_labels(const struct pending *block) {
    if (block->size < page_size && block->address % page_size != 0)
        prefetch_labels((const any_word *)block->address,
                        smaller(block->size / sizeof(any_word), WORDS_FETCHED_EARLY));
}

// For words that are about to be followed, where there are more than those.
ALWAYS_INLINE void prefetch_further_labels(const any_word *words, size_t count) {
    if (count > WORDS_FETCHED_EARLY)
        prefetch_labels(words, count);
}
