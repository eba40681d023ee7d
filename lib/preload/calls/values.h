// What the checked calls do about unwritten bytes, where --exact keeps track of those. glibc's
// string routines are not followed by the instruction, so their wrappers stand in.
#pragma once

#include "preload/calls/bounds.h"

// Set by --exact. Called before unwritten bytes are copied to memory that is in no block.
typedef void copy_follower(struct range from, uintptr_t caller);
extern copy_follower *follow_copy INTERNAL;

// note_copy(), out of line. `from` is NULL if it does not count.
void carry_unwritten(const void *to, const void *from, size_t length, const void *caller);

// A search or a comparison may stop anywhere, so it looks ahead only this many elements at first.
enum { FIRST_REACH = 1024 };

// Grows that until `goes_on`, an expression in `reach`, says that the call stops within it.
#define REACH_OF(count, goes_on)                                                                   \
    ({                                                                                             \
        size_t reach = FIRST_REACH;                                                                \
        while (UNLIKELY(shadow_has_unwritten()) && reach < (count) && (goes_on))                   \
            reach *= 4;                                                                            \
        smaller(reach, count);                                                                     \
    })

// How many of `count` elements come before one that may be unwritten. SIZE_MAX if none is.
ALWAYS_INLINE size_t written_elements(const void *start, size_t count, size_t width) {
    if (LIKELY(!shadow_has_unwritten()))
        return SIZE_MAX;
    struct range range = {(uintptr_t)start, (uintptr_t)start + count * width};
    uintptr_t first = shadow_first_unwritten(range);
    return first != range.end ? (first - range.start) / width : SIZE_MAX;
}

ALWAYS_INLINE void check_element(struct check *call, const void *start, size_t index,
                                 size_t width) {
    check_examined(call, (const char *)start + index * width, width);
}

// For a copy that has passed its other checks.
ALWAYS_INLINE void note_copy(const struct check *call, const void *to, const void *from,
                             size_t length) {
    if (UNLIKELY(shadow_has_unwritten()))
        carry_unwritten(to, call->has_offended ? NULL : from, length, __builtin_return_address(0));
}
