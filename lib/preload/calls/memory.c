// The mem and wmem families, but for the comparisons.
#include "preload/calls/checked.h"
#include "preload/calls/values.h"

#include <string.h>
#include <wchar.h>

ALWAYS_INLINE void check_move(struct check *call, const void *to, const void *from, size_t length) {
    check_bounds(call, to, length, ACCESS_WRITE);
    check_read(call, from, length);
    note_copy(call, to, from, length);
}

ALWAYS_INLINE void check_copy(struct check *call, const void *to, const void *from, size_t length) {
    check_move(call, to, from, length);
    check_overlap(call, to, length, from, length);
}

// Only copies of bytes are common enough to be worth the code.
ALWAYS_INLINE bool needs_check(const void *start, size_t count, size_t width) {
    return width == 1 ? needs_closer_look(start, count) : in_heap(start);
}

#define COPY(define, element, name, width)                                                         \
    define(element *, name, (element * to, const element *from, size_t count), (to, from, count),  \
           needs_check(to, count, width) || needs_check(from, count, width) ||                     \
               distance_between(to, from) / (width) < count,                                       \
           check_copy(call, to, from, bytes_of(count, width)))
#define MOVE(element, name, width)                                                                 \
    FORTIFIED(element *, name, (element * to, const element *from, size_t count),                  \
              (to, from, count), needs_check(to, count, width) || needs_check(from, count, width), \
              check_move(call, to, from, bytes_of(count, width)))
#define SET(element, name, value_type, width)                                                      \
    FORTIFIED(element *, name, (element * to, value_type value, size_t count), (to, value, count), \
              needs_check(to, count, width), check_write(call, to, bytes_of(count, width)))

COPY(FORTIFIED, void, memcpy, 1)
COPY(FORTIFIED, void, mempcpy, 1)
COPY(CHECKED, void, __mempcpy, 1)
COPY(FORTIFIED, wchar_t, wmemcpy, sizeof(wchar_t))
COPY(FORTIFIED, wchar_t, wmempcpy, sizeof(wchar_t))
MOVE(void, memmove, 1)
MOVE(wchar_t, wmemmove, sizeof(wchar_t))
SET(void, memset, int, 1)
SET(wchar_t, wmemset, wchar_t, sizeof(wchar_t))

CHECKED(void, bcopy, (const void *from, void *to, size_t count), (from, to, count),
        in_heap(to) || in_heap(from), check_move(call, to, from, count))
CHECKED(void, bzero, (void *to, size_t count), (to, count), in_heap(to),
        check_write(call, to, count))
FORTIFIED(void, explicit_bzero, (void *to, size_t count), (to, count), in_heap(to),
          check_write(call, to, count))
FORTIFIED_WITH(SINCE_2_43, void *, memset_explicit, (void *to, int value, size_t count),
               (to, value, count), in_heap(to), check_write(call, to, count))

// A search stops at its first match, so the count may be larger than the block.
#define FIND(element, name, value_type, width)                                                     \
    INTERCEPT(element *, name, (const element *start, value_type value, size_t count),             \
              (start, value, count), in_heap(start)) {                                             \
        size_t room = room_at(start) / (width);                                                    \
        size_t written = written_elements(                                                         \
            start, REACH_OF(smaller(count, room), HIDDEN(name)(start, value, reach) == NULL),      \
            width);                                                                                \
        if (UNLIKELY(written != SIZE_MAX) && HIDDEN(name)(start, value, written) == NULL)          \
            check_element(CHECK_OF(name), start, written, width);                                  \
        if (UNLIKELY(count > room)) {                                                              \
            void *found = HIDDEN(name)(start, value, room);                                        \
            if (found != NULL)                                                                     \
                return found;                                                                      \
            run_off(CHECK_OF(name), start, room, width, ACCESS_READ);                              \
        }                                                                                          \
        return HIDDEN(name)(start, value, count);                                                  \
    }

FIND(void, memchr, int, 1)
FIND(wchar_t, wmemchr, wchar_t, sizeof(wchar_t))

INTERCEPT(void *, rawmemchr, (const void *start, int value), (start, value), in_heap(start)) {
    size_t room = room_at(start);
    struct check *call = CHECK_OF(rawmemchr);
    void *found = HIDDEN(memchr)(start, value, room);
    if (LIKELY(found != NULL)) {
        check_examined(call, start, distance_between(start, found) + 1);
        return found;
    }
    run_off(call, start, room, 1, ACCESS_READ);
    return HIDDEN(rawmemchr)(start, value);
}

ALWAYS_INLINE void check_from_end(struct check *call, const char *start, int value, size_t count) {
    if (LIKELY(!shadow_has_unwritten()) || call->has_offended)
        return;
    const char *found = NEXT(memrchr)(start, value, count);
    size_t skipped = found != NULL ? (size_t)(found - start) : 0;
    check_examined(call, start + skipped, count - skipped);
}

CHECKED(void *, memrchr, (const void *start, int value, size_t count), (start, value, count),
        in_heap(start), (check_read(call, start, count), check_from_end(call, start, value, count)))

INTERCEPT(void *, memmem, (const void *start, size_t count, const void *needle, size_t length),
          (start, count, needle, length), in_heap(start) || in_heap(needle)) {
    if (length != 0 && length <= count) {
        struct check *call = CHECK_OF(memmem);
        check_read(call, needle, length);
        size_t room = room_at(start);
        if (UNLIKELY(count > room)) {
            void *found = HIDDEN(memmem)(start, room, needle, length);
            if (found != NULL)
                return found;
            offend(call, start, count, ACCESS_READ);
        }
    }
    return HIDDEN(memmem)(start, count, needle, length);
}

ALWAYS_INLINE void check_copy_until(struct check *call, const void *to, const char *from, int last,
                                    size_t count) {
    size_t room = room_at(from);
    const char *found = HIDDEN(memchr)(from, last, smaller(count, room));
    if (found == NULL && count > room) {
        run_off(call, from, room, 1, ACCESS_READ);
        found = HIDDEN(memchr)(from, last, count);
    }
    size_t length = found != NULL ? (size_t)(found - from) + 1 : count;
    check_write(call, to, length);
    check_overlap(call, to, length, from, length);
}

CHECKED(void *, memccpy, (void *to, const void *from, int last, size_t count),
        (to, from, last, count), in_heap(to) || in_heap(from) || distance_between(to, from) < count,
        check_copy_until(call, to, from, last, count))
