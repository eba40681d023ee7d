// Comparisons. One that is decided within both blocks is correct, whatever its count: programs
// compare short strings with longer literals, by memcmp too.
#include "preload/calls/checked.h"
#include "preload/calls/measure.h"

#include <locale.h>
#include <string.h>

// The bytes are fetched while their labels are.
ALWAYS_INLINE size_t common_room(const void *left, const void *right, size_t width) {
    __builtin_prefetch(left);
    __builtin_prefetch(right);
    return smaller(room_at(left), room_at(right)) / width;
}

static COLD void run_off_either(const char *name, const void *left, const void *right, size_t room,
                                size_t width) {
    struct check call = {.name = name};
    check_examined(&call, left, room * width);
    check_examined(&call, right, room * width);
    check_read(&call, left, (room + 1) * width);
    check_read(&call, right, (room + 1) * width);
}

// With AVX-512, glibc compares a few bytes by masked loads of a whole vector. Those are many
// times slower if the vector reaches into a guard page, as it does for every small guarded block.
ALWAYS_INLINE bool may_stall_glibc(const void *left, const void *right, size_t count) {
    enum { VECTOR = 32 };
    uintptr_t last = larger((uintptr_t)left % (4 * KIB), (uintptr_t)right % (4 * KIB));
    return UNLIKELY(last > 4 * KIB - VECTOR) && count < VECTOR && !settings.has_shadow;
}

static int compare_few_bytes(const uint8_t *left, const uint8_t *right, size_t count) {
    size_t index = 0;
    while (index + sizeof(any_word) <= count &&
           *(const any_word *)(left + index) == *(const any_word *)(right + index))
        index += sizeof(any_word);
    while (index < count && left[index] == right[index])
        index++;
    return index < count ? left[index] - right[index] : 0;
}

ALWAYS_INLINE size_t both_written(const void *left, const void *right, size_t count, size_t width) {
    size_t written = written_elements(left, count, width);
    return smaller(written, written_elements(right, smaller(count, written), width));
}

static COLD void check_either(const char *name, const void *left, const void *right, size_t index,
                              size_t width) {
    struct check call = {.name = name};
    check_element(&call, left, index, width);
    check_element(&call, right, index, width);
}

ALWAYS_INLINE bool memory_needs_check(const void *left, const void *right, size_t count,
                                      size_t width) {
    if (width != 1 || may_stall_glibc(left, right, count))
        return in_heap(left) || in_heap(right);
    __builtin_prefetch(left);
    __builtin_prefetch(right);
    return needs_closer_look(left, count) || needs_closer_look(right, count);
}

#define MEMORY(element, name, width)                                                               \
    INTERCEPT(int, name, (const element *left, const element *right, size_t count),                \
              (left, right, count), memory_needs_check(left, right, count, width)) {               \
        size_t room = common_room(left, right, width);                                             \
        size_t written = both_written(                                                             \
            left, right, REACH_OF(smaller(count, room), HIDDEN(name)(left, right, reach) == 0),    \
            width);                                                                                \
        if (UNLIKELY(written != SIZE_MAX) && HIDDEN(name)(left, right, written) == 0)              \
            check_either(#name, left, right, written, width);                                      \
        if (UNLIKELY(count > room)) {                                                              \
            int order = HIDDEN(name)(left, right, room);                                           \
            if (order != 0)                                                                        \
                return order;                                                                      \
            run_off_either(#name, left, right, room, width);                                       \
        } else if ((width) == 1 && may_stall_glibc(left, right, count)) {                          \
            return compare_few_bytes((const void *)left, (const void *)right, count);              \
        }                                                                                          \
        return HIDDEN(name)(left, right, count);                                                   \
    }

MEMORY(void, memcmp, 1)
MEMORY(void, bcmp, 1)
MEMORY(void, __memcmpeq, 1)
MEMORY(wchar_t, wmemcmp, sizeof(wchar_t))

// Returns from the caller if the first `room` elements, in the given order, settle the matter.
#define RETURN_IF_DECIDED(name, order_in_room)                                                     \
    int order = order_in_room;                                                                     \
    if (order != 0 || LIKELY(length_within(left, room, sizeof *left) < room))                      \
        return order;                                                                              \
    run_off_either(#name, left, right, room, sizeof *left)

// Reports the first unwritten element among `count`, if the comparison gets that far.
#define CHECK_WRITTEN(name, count, order_of_written)                                               \
    size_t written = both_written(left, right, smaller(count, FIRST_REACH), sizeof *left);         \
    if (UNLIKELY(written != SIZE_MAX) && (order_of_written) == 0 &&                                \
        length_within(left, written, sizeof *left) == written)                                     \
    check_either(#name, left, right, written, sizeof *left)

// `more_parameters` and `more_arguments` are for the locale, and start with a comma.
#define STRINGS(element, whole, bounded, more_parameters, more_arguments)                          \
    INTERCEPT(int, bounded,                                                                        \
              (const element *left, const element *right, size_t limit LIST more_parameters),      \
              (left, right, limit LIST more_arguments), in_heap(left) || in_heap(right)) {         \
        size_t room = common_room(left, right, sizeof *left);                                      \
        CHECK_WRITTEN(bounded, smaller(limit, room),                                               \
                      HIDDEN(bounded)(left, right, written LIST more_arguments));                  \
        if (limit > room) {                                                                        \
            RETURN_IF_DECIDED(bounded, HIDDEN(bounded)(left, right, room LIST more_arguments));    \
        }                                                                                          \
        return HIDDEN(bounded)(left, right, limit LIST more_arguments);                            \
    }                                                                                              \
    INTERCEPT(int, whole, (const element *left, const element *right LIST more_parameters),        \
              (left, right LIST more_arguments), in_heap(left) || in_heap(right)) {                \
        size_t room = common_room(left, right, sizeof *left);                                      \
        CHECK_WRITTEN(whole, room, HIDDEN(bounded)(left, right, written LIST more_arguments));     \
        RETURN_IF_DECIDED(whole, HIDDEN(bounded)(left, right, room LIST more_arguments));          \
        return HIDDEN(whole)(left, right LIST more_arguments);                                     \
    }

STRINGS(char, strcmp, strncmp, (), ())
STRINGS(char, strcasecmp, strncasecmp, (), ())
STRINGS(char, strcasecmp_l, strncasecmp_l, (, locale_t locale), (, locale))
STRINGS(wchar_t, wcscmp, wcsncmp, (), ())
STRINGS(wchar_t, wcscasecmp, wcsncasecmp, (), ())
STRINGS(wchar_t, wcscasecmp_l, wcsncasecmp_l, (, locale_t locale), (, locale))

// Collation weighs whole strings.
ALWAYS_INLINE void check_both(struct check *call, const void *left, const void *right,
                              size_t width) {
    check_string(call, left, NO_LIMIT, width);
    check_string(call, right, NO_LIMIT, width);
}

#define COLLATE(element, name)                                                                     \
    CHECKED(int, name, (const element *left, const element *right), (left, right),                 \
            in_heap(left) || in_heap(right), check_both(call, left, right, sizeof *left))

COLLATE(char, strcoll)
COLLATE(wchar_t, wcscoll)
