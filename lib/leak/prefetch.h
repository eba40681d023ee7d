// In a large heap, following pointers is nearly all waiting for the labels of their targets. So
// blocks wait in a short queue while those are fetched.
//
// These are inlined, as GCC takes a function that only prefetches for one without effect.
#pragma once

#include "leak/mark.h"

enum { QUEUE_LENGTH = 32, WORDS_FETCHED_EARLY = 8 };

ALWAYS_INLINE void prefetch_labels(const any_word *words, size_t count) {
    for (size_t index = 0; index < count; index++) {
        uintptr_t owner = may_have_owner(words[index]) ? memory_owner(words[index]) : OWNER_PROGRAM;
        if (owner <= OWNER_POOLED || segment_of_owner(owner) == NULL)
            continue;
        const struct label *label =
            label_of_chunk(segment_of_owner(owner), words[index] - settings.front);
        __builtin_prefetch(label);
        __builtin_prefetch(&label->marks); // which may be in the next cache line
    }
}

// For a block in the queue, whose pages may be gone.
ALWAYS_INLINE void prefetch_first_labels(const struct tracer *tracer, const struct pending *block) {
    size_t count = smaller(block->size / sizeof(any_word), WORDS_FETCHED_EARLY);
    struct range words = {block->address, block->address + count * sizeof(any_word)};
    if (tracer->reader.may_fault && count != 0 && block->size < page_size &&
        ends_can_be_read(words))
        prefetch_labels((const any_word *)block->address, count);
}

// For words that are about to be followed, where there are more than those.
ALWAYS_INLINE void prefetch_further_labels(const any_word *words, size_t count) {
    if (count > WORDS_FETCHED_EARLY)
        prefetch_labels(words, count);
}
