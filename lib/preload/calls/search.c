// Searches in strings. Each stops at its first match, even where no terminator follows.
#include "preload/calls/checked.h"
#include "preload/calls/measure.h"

#include <ctype.h>
#include <string.h>

enum { FIRST_WINDOW = 256, WINDOW_GROWTH = 4 };

// What is sought: one letter, or a string that is a needle or a set.
struct key {
    wchar_t letter;
    const void *text;
};

// Whether the search ends within `length` elements, of which none is a terminator.
typedef bool stop_test(const void *text, size_t length, struct key key, size_t width);

// Looks through growing windows, as a loop of searches along one huge string must stay linear.
ALWAYS_INLINE void check_search(struct check *call, const void *text, stop_test *stops,
                                struct key key, size_t width) {
    check_string(call, key.text, NO_LIMIT, width);
    if (!in_heap(text))
        return;
    size_t room = room_at(text) / width;
    size_t written = written_elements(text, smaller(room, FIRST_REACH), width);
    if (UNLIKELY(written != SIZE_MAX) && length_within(text, written, width) == written &&
        !stops(text, written, key, width))
        check_element(call, text, written, width);
    for (size_t window = FIRST_WINDOW;; window *= WINDOW_GROWTH) {
        size_t limit = smaller(window, room);
        if (length_within(text, limit, width) < limit || stops(text, limit, key, width))
            return;
        if (limit == room)
            break;
    }
    run_off(call, text, room, width, ACCESS_READ);
}

static bool has_letter(const void *text, size_t length, struct key key, size_t width) {
    return width == 1 ? NEXT(memchr)(text, (int)key.letter, length) != NULL
                      : NEXT(wmemchr)(text, key.letter, length) != NULL;
}

static bool has_element(const void *text, size_t length, const void *set, bool is_member,
                        size_t width) {
    bool members[UINT8_MAX + 1] = {false};
    for (size_t index = 0; width == 1 && element_at(set, index, 1) != 0; index++)
        members[element_at(set, index, 1)] = true;
    for (size_t index = 0; index < length; index++) {
        uint32_t element = element_at(text, index, width);
        if ((width == 1 ? members[element] : NEXT(wcschr)(set, (wchar_t)element) != NULL) ==
            is_member)
            return true;
    }
    return false;
}

static bool has_member(const void *text, size_t length, struct key key, size_t width) {
    return has_element(text, length, key.text, true, width);
}

static bool has_stranger(const void *text, size_t length, struct key key, size_t width) {
    return has_element(text, length, key.text, false, width);
}

static bool has_needle(const void *text, size_t length, struct key key, size_t width) {
    size_t needle_size = length_within(key.text, NO_LIMIT, width) * width;
    const char *end = (const char *)text + length * width;
    for (const char *found = text;; found++) {
        found = NEXT(memmem)(found, (size_t)(end - found), key.text, needle_size);
        if (found == NULL || distance_between(text, found) % width == 0)
            return found != NULL;
    }
}

static bool has_needle_in_any_case(const void *text, size_t length, struct key key, size_t width) {
    size_t needle_length = length_within(key.text, NO_LIMIT, width);
    int initial = tolower(*(const uint8_t *)key.text);
    for (const char *place = text; length >= needle_length; place++, length--) {
        if (needle_length == 0 || (tolower((uint8_t)*place) == initial &&
                                   NEXT(strncasecmp)(place, key.text, needle_length) == 0))
            return true;
    }
    return false;
}

#define FIND_LETTER(element, name, letter_type)                                                    \
    CHECKED(element *, name, (const element *text, letter_type letter), (text, letter),            \
            in_heap(text),                                                                         \
            check_search(call, text, has_letter, (struct key){.letter = (wchar_t)letter},          \
                         sizeof *text))
#define FIND(type, element, name, stops)                                                           \
    CHECKED(type, name, (const element *text, const element *sought), (text, sought),              \
            in_heap(text) || in_heap(sought),                                                      \
            check_search(call, text, stops, (struct key){.text = sought}, sizeof *text))

FIND_LETTER(char, strchr, int)
FIND_LETTER(char, strchrnul, int)
FIND_LETTER(char, index, int)
FIND_LETTER(wchar_t, wcschr, wchar_t)
FIND_LETTER(wchar_t, wcschrnul, wchar_t)
FIND(size_t, char, strspn, has_stranger)
FIND(size_t, wchar_t, wcsspn, has_stranger)
FIND(size_t, char, strcspn, has_member)
FIND(size_t, wchar_t, wcscspn, has_member)
FIND(char *, char, strpbrk, has_member)
FIND(wchar_t *, wchar_t, wcspbrk, has_member)
FIND(char *, char, strstr, has_needle)
FIND(wchar_t *, wchar_t, wcsstr, has_needle)
FIND(char *, char, strcasestr, has_needle_in_any_case)
