// sprintf, snprintf and swprintf. A size larger than the block is no finding unless the output
// needs it. So the output is first made within the block, and only a bad call is formatted again.
#include "preload/calls/printing.h"

#include <errno.h>
#include <stdio.h>
#include <wchar.h>

int __vsprintf_chk(char *to, int level, size_t capacity, const char *format, va_list list);
int __vsnprintf_chk(char *to, size_t size, int level, size_t capacity, const char *format,
                    va_list list);
int __vswprintf_chk(wchar_t *to, size_t size, int level, size_t capacity, const wchar_t *format,
                    va_list list);

// Sizes count elements, and are SIZE_MAX where the call has none.
struct output {
    void *to;
    bool has_size;
    size_t size;
    int level;       // of _FORTIFY_SOURCE, less one
    size_t capacity; // as the compiler knows it
    const void *format;
    size_t width;
};

// The result of a trial that leaves the real call still to be made.
enum { UNFINISHED = -2 };

// With a level of 0 these are the plain functions.
static int print_within(const struct output *output, size_t size, va_list list) {
    va_list copy;
    va_copy(copy, list);
    int length =
        output->width == 1
            ? NEXT(__vsnprintf_chk)(output->to, size, output->level, size, output->format, copy)
            : NEXT(__vswprintf_chk)(output->to, size, output->level, size, output->format, copy);
    va_end(copy);
    return length;
}

// Returns the call's result if its output fits into `limit` elements, and reports it if it does not
// fit into `room`.
static int try_within(struct check *call, const struct output *output, size_t limit, size_t room,
                      va_list list) {
    int saved_errno = errno;
    int length = print_within(output, limit, list);
    // swprintf answers -1 for output that is too long too, and does not tell its length.
    bool is_cut = output->width == 1 ? length >= 0 && (size_t)length >= limit
                                     : length < 0 && (limit == 0 || errno != EILSEQ);
    if (!is_cut && limit != 0)
        return length;
    errno = saved_errno;
    size_t needed = output->width == 1 ? smaller((size_t)length + 1, output->size) : limit + 1;
    if (is_cut && needed > room)
        offend(call, output->to, needed * output->width, ACCESS_WRITE);
    return UNFINISHED;
}

static NOINLINE int check_output(const char *name, struct output output, va_list list) {
    struct printing printing = {.call = {name}, .width = output.width};
    size_t room = in_heap(output.to) ? room_at(output.to) / output.width : SIZE_MAX;
    if (output.size > room)
        printing.destination = (struct range){(uintptr_t)output.to, (uintptr_t)output.to + room};
    check_printing(&printing, output.format, list);
    if (LIKELY(output.size <= room) || output.format == NULL)
        return UNFINISHED;
    // Programs append with sprintf(text, "%s...", text), which snprintf would start by emptying.
    if (printing.reads_destination && output.width == 1) {
        if (printing.is_understood)
            try_within(&printing.call, &output, 0, room, list);
        return UNFINISHED;
    }
    // That may hide behind an unknown conversion too.
    if (!printing.is_understood && !output.has_size)
        return UNFINISHED;
    int length = try_within(&printing.call, &output, smaller(room, output.capacity), room, list);
    bool must_abort = output.has_size && output.size > output.capacity;
    return must_abort ? UNFINISHED : length;
}

// `fields` are those of a struct output, up to its format.
#define PRINT(name, list_name, parameters, arguments, fields)                                      \
    static int print_by_##list_name(const char *called, LIST parameters, va_list list) {           \
        int length = check_output(called, (struct output){LIST fields, format, sizeof *to}, list); \
        return length != UNFINISHED ? length : NEXT(list_name)(LIST arguments, list);              \
    }                                                                                              \
    BOTH_FORMS(name, list_name, print_by_##list_name, parameters, arguments)

#define PRINT_BOUNDED(element, name)                                                               \
    PRINT(name, v##name, (element * to, size_t size, const element *format), (to, size, format),   \
          (to, true, size, 0, SIZE_MAX))                                                           \
    PRINT(__##name##_chk, __v##name##_chk,                                                         \
          (element * to, size_t size, int level, size_t capacity, const element *format),          \
          (to, size, level, capacity, format), (to, true, size, level, capacity))

PRINT_BOUNDED(char, snprintf)
PRINT_BOUNDED(wchar_t, swprintf)
PRINT(sprintf, vsprintf, (char *to, const char *format), (to, format),
      (to, false, SIZE_MAX, 0, SIZE_MAX))
PRINT(__sprintf_chk, __vsprintf_chk, (char *to, int level, size_t capacity, const char *format),
      (to, level, capacity, format), (to, false, SIZE_MAX, level, capacity))
