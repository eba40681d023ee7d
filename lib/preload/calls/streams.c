// stdio, but for printf. Input with a size larger than the block is a finding only if the input
// needs it: the block is filled first, and the rest is read after the report.
#include "os/streams.h"
#include "preload/calls/kernel.h"
#include "preload/calls/measure.h"
#include "preload/calls/stream_buffers.h"

#include <errno.h>
#include <stdio.h>

ALWAYS_INLINE bool needs_check(const void *data) {
    return in_heap(data) || UNLIKELY(streams_have_blocks);
}

// What goes to a stream in memory is only copied, and so need not have been written.
ALWAYS_INLINE void check_output(struct check *call, const void *from, size_t length,
                                const FILE *stream) {
    if (length == 0)
        return;
    if (stream_has_descriptor(stream))
        check_data(call, from, length, ACCESS_READ);
    else
        check_read(call, from, length);
    check_stream(call, stream);
}

CHECKED(int, puts, (const char *text), (text), needs_check(text),
        (check_string(call, text, NO_LIMIT, 1), check_stream(call, stdout)))

#define PUT_STRING(element, name)                                                                  \
    CHECKED(int, name, (const element *text, FILE *stream), (text, stream), needs_check(text),     \
            (check_string(call, text, NO_LIMIT, sizeof *text), check_stream(call, stream)))
#define WRITE(name)                                                                                \
    CHECKED(size_t, name, (const void *from, size_t size, size_t count, FILE *stream),             \
            (from, size, count, stream), needs_check(from),                                        \
            check_output(call, from, size *count, stream))

PUT_STRING(char, fputs)
PUT_STRING(char, fputs_unlocked)
PUT_STRING(wchar_t, fputws)
PUT_STRING(wchar_t, fputws_unlocked)
WRITE(fwrite)
WRITE(fwrite_unlocked)

ALWAYS_INLINE void check_input(const char *name, const FILE *stream) {
    check_stream(&(struct check){.name = name}, stream);
}

// Only a bad call finds more, so a correct one never has anything pushed back.
static bool peek_for_more(FILE *stream, size_t width) {
    if (width == 1)
        return ungetc(getc(stream), stream) != EOF;
    return ungetwc(getwc(stream), stream) != WEOF;
}

// fread() for a `size * count` that is more than `room`.
static COLD size_t read_beyond(const char *name, char *to, size_t size, size_t count, size_t room,
                               FILE *stream) {
    size_t length = NEXT(fread)(to, 1, room, stream);
    if (length == room && peek_for_more(stream, 1)) {
        offend(&(struct check){.name = name}, to, size * count, ACCESS_WRITE);
        length += NEXT(fread)(to + room, 1, size * count - room, stream);
    }
    return length / size;
}

#define READ(name)                                                                                 \
    INTERCEPT(size_t, name, (void *to, size_t size, size_t count, FILE *stream),                   \
              (to, size, count, stream), needs_check(to)) {                                        \
        check_input(#name, stream);                                                                \
        size_t room = room_at(to);                                                                 \
        return LIKELY(size * count <= room) ? HIDDEN(name)(to, size, count, stream)                \
                                            : read_beyond(#name, to, size, count, room, stream);   \
    }                                                                                              \
    INTERCEPT(size_t, __##name##_chk,                                                              \
              (void *to, size_t capacity, size_t size, size_t count, FILE *stream),                \
              (to, capacity, size, count, stream), needs_check(to)) {                              \
        check_input("__" #name "_chk", stream);                                                    \
        size_t room = room_at(to);                                                                 \
        size_t length = 0;                                                                         \
        if (__builtin_mul_overflow(size, count, &length) || length > capacity)                     \
            check_write(CHECK_OF(__##name##_chk), to, bytes_of(count, size));                      \
        else if (length > room)                                                                    \
            return read_beyond("__" #name "_chk", to, size, count, room, stream);                  \
        return HIDDEN(__##name##_chk)(to, capacity, size, count, stream);                          \
    }

READ(fread)
READ(fread_unlocked)

char *__fgets_chk(char *to, size_t capacity, int size, FILE *stream);
wchar_t *__fgetws_chk(wchar_t *to, size_t capacity, int size, FILE *stream);

// Sizes count elements.
struct line {
    char *to;
    size_t capacity; // as the compiler knows it, or SIZE_MAX
    size_t size;
    FILE *stream;
    size_t width;
};

static bool read_part(const struct line *line, size_t start, size_t end) {
    void *to = line->to + start * line->width;
    size_t capacity = line->capacity - start;
    int size = (int)(end - start);
    return line->width == 1 ? NEXT(__fgets_chk)(to, capacity, size, line->stream) != NULL
                            : NEXT(__fgetws_chk)(to, capacity, size, line->stream) != NULL;
}

static void set_element(const struct line *line, size_t index, uint32_t value) {
    if (line->width == 1)
        line->to[index] = (char)value;
    else
        ((wchar_t *)line->to)[index] = (wchar_t)value;
}

enum progress { LINE_FAILED, LINE_ENDED, LINE_GOES_ON };

// A line may hold zeros, so only a mark in the last element tells whether it was filled.
static enum progress fill_room(const struct line *line, size_t room) {
    if (room < 2)
        return LINE_GOES_ON;
    uint32_t last = element_at(line->to, room - 1, line->width);
    set_element(line, room - 1, 1);
    bool has_read = read_part(line, 0, room);
    if (element_at(line->to, room - 1, line->width) != 0) {
        set_element(line, room - 1, last);
        return has_read ? LINE_ENDED : LINE_FAILED;
    }
    return element_at(line->to, room - 2, line->width) == '\n' ? LINE_ENDED : LINE_GOES_ON;
}

// fgets() for a size that is more than `room`, and at least 2.
static COLD void *read_line_beyond(const char *name, struct line line, size_t room) {
    enum progress progress = fill_room(&line, room);
    if (progress != LINE_GOES_ON)
        return progress == LINE_ENDED ? line.to : NULL;
    if (!peek_for_more(line.stream, line.width))
        return room >= 2 && (feof(line.stream) || errno == EAGAIN) ? line.to : NULL;
    run_off(&(struct check){.name = name}, line.to, room, line.width, ACCESS_WRITE);
    return read_part(&line, larger(room, 1) - 1, line.size) ? line.to : NULL;
}

#define GET_LINE_AS(element, name, parameters, arguments, capacity)                                \
    INTERCEPT(element *, name, parameters, arguments, needs_check(to)) {                           \
        check_input(#name, stream);                                                                \
        size_t room = room_at(to) / sizeof *to;                                                    \
        if (size > 1 && UNLIKELY((size_t)size > room) && (capacity) >= room)                       \
            return read_line_beyond(                                                               \
                #name, (struct line){(char *)to, capacity, (size_t)size, stream, sizeof *to},      \
                room);                                                                             \
        if (size == 1)                                                                             \
            check_write(CHECK_OF(name), to, sizeof *to);                                           \
        return HIDDEN(name) arguments;                                                             \
    }
#define GET_LINE(element, name)                                                                    \
    GET_LINE_AS(element, name, (element * to, int size, FILE *stream), (to, size, stream),         \
                SIZE_MAX)                                                                          \
    GET_LINE_AS(element, __##name##_chk, (element * to, size_t capacity, int size, FILE *stream),  \
                (to, capacity, size, stream), capacity)

GET_LINE(char, fgets)
GET_LINE(char, fgets_unlocked)
GET_LINE(wchar_t, fgetws)
GET_LINE(wchar_t, fgetws_unlocked)
