// Measures strings, narrow or wide, without reading beyond their blocks.
#pragma once

#include "preload/calls/values.h"

#include <wchar.h>

#define NO_LIMIT SIZE_MAX

ALWAYS_INLINE uint32_t element_at(const void *text, size_t index, size_t width) {
    return width == 1 ? ((const uint8_t *)text)[index] : (uint32_t)((const wchar_t *)text)[index];
}

// glibc's own strnlen() and wcsnlen().
size_t narrow_length(const char *text, size_t limit);
size_t wide_length(const wchar_t *text, size_t limit);

ALWAYS_INLINE size_t length_within(const void *text, size_t limit, size_t width) {
    return width == 1 ? narrow_length(text, limit)
                      : wide_length(text, smaller(limit, SIZE_MAX / width));
}

// Checks a read that ends at the terminator or after `limit` elements, and returns the length.
ALWAYS_INLINE size_t checked_length(struct check *call, const void *text, size_t limit,
                                    size_t width) {
    size_t room = room_at(text) / width;
    size_t length = length_within(text, smaller(limit, room), width);
    check_examined(call, text, smaller(length + 1, smaller(limit, room)) * width);
    if (LIKELY(length < room || limit <= room))
        return length;
    run_off(call, text, room, width, ACCESS_READ);
    // What it picks up from the neighbours is part of the same bug.
    length = length_within(text, limit, width);
    unwritten_note_write((struct range){(uintptr_t)text, (uintptr_t)text + length * width});
    return length;
}

// The same where the length is of no interest.
ALWAYS_INLINE void check_string(struct check *call, const void *text, size_t limit, size_t width) {
    if (!in_heap(text))
        return;
    size_t room = room_at(text) / width;
    if (limit > room && UNLIKELY(length_within(text, room, width) == room))
        run_off(call, text, room, width, ACCESS_READ);
}
