// The calls that read one whole string.
#include "preload/calls/measure.h"

#include "preload/calls/checked.h"

#include <string.h>

#define LENGTHS(element, whole, bounded)                                                           \
    INTERCEPT(size_t, whole, (const element *text), (text), in_heap(text)) {                       \
        return checked_length(CHECK_OF(whole), text, NO_LIMIT, sizeof *text);                      \
    }                                                                                              \
    INTERCEPT(size_t, bounded, (const element *text, size_t limit), (text, limit),                 \
              in_heap(text)) {                                                                     \
        return checked_length(CHECK_OF(bounded), text, limit, sizeof *text);                       \
    }

LENGTHS(char, strlen, strnlen)
LENGTHS(wchar_t, wcslen, wcsnlen)

size_t narrow_length(const char *text, size_t limit) {
    return HIDDEN(strnlen)(text, limit);
}

size_t wide_length(const wchar_t *text, size_t limit) {
    return HIDDEN(wcsnlen)(text, limit);
}

#define DUPLICATE(element, name)                                                                   \
    CHECKED(element *, name, (const element *text), (text), in_heap(text),                         \
            check_string(call, text, NO_LIMIT, sizeof *text))
#define DUPLICATE_PART(name)                                                                       \
    CHECKED(char *, name, (const char *text, size_t limit), (text, limit), in_heap(text),          \
            check_string(call, text, limit, 1))

DUPLICATE(char, strdup)
DUPLICATE(char, __strdup)
DUPLICATE(wchar_t, wcsdup)
DUPLICATE_PART(strndup)
DUPLICATE_PART(__strndup)

#define FIND_LAST(element, name, letter_type)                                                      \
    CHECKED(element *, name, (const element *text, letter_type letter), (text, letter),            \
            in_heap(text), checked_length(call, text, NO_LIMIT, sizeof *text))

FIND_LAST(char, strrchr, int)
FIND_LAST(char, rindex, int)
FIND_LAST(wchar_t, wcsrchr, wchar_t)
