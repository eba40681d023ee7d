// Guesses from a function's name whether it is a program's thin wrapper around the allocator.
#pragma once

#include <stdbool.h>

enum wrapper_kind {
    WRAPS_ALLOCATION = 1 << 0, // xmalloc: its caller chooses the size
    WRAPS_COPY = 1 << 1,       // xstrdup: it chooses the size, and its caller owns the block
    WRAPS_FREE = 1 << 2,       // xfree
};

// `kinds` is a set of those. `function` may be NULL.
bool is_named_like_wrapper(const char *function, unsigned kinds);

// The part that tells what a function does: `ns::pool<T>::xmalloc(size_t)` gives `xmalloc`. To be
// freed.
char *function_own_name(const char *function);
