#include "preload/calls/stream_buffers.h"

#include "os/glibc.h"
#include "os/streams.h"
#include "preload/calls/forwarding.h"

_Atomic bool streams_have_blocks;

// Empty unless it is in no live block. One that is only too small has been reported already.
// The stream may be NULL, or no stream at all: a library may have a getline of its own.
static struct range freed_buffer_of(const FILE *stream) {
    if (!starts_a_stream(word_at(stream)))
        return (struct range){0, 0};
    struct range buffer = stream_given_buffer(stream);
    return room_at((const void *)buffer.start) == 0 ? buffer : (struct range){0, 0};
}

void check_given_buffer(struct check *call, const FILE *stream) {
    struct range buffer = freed_buffer_of(stream);
    check_write(call, (const void *)buffer.start, range_size(buffer));
}

static void check_pending_output(struct check *call, const FILE *stream) {
    struct range buffer = freed_buffer_of(stream);
    if (range_size(buffer) == 0)
        return;
    struct range pending = range_overlap(buffer, stream_pending_output(stream));
    if (pending.start < pending.end)
        check_read(call, (const void *)pending.start, range_size(pending));
}

void check_given_output(struct check *call, const FILE *stream) {
    if (stream != NULL)
        return check_pending_output(call, stream);
    glibc_lock_streams();
    for (stream = first_stream(); stream != NULL; stream = stream->_chain)
        check_pending_output(&(struct check){.name = call->name}, stream);
    glibc_unlock_streams();
}

static void check_new_buffer(struct check *call, const FILE *stream, const void *buffer,
                             size_t size) {
    check_flush(call, stream);
    if (!in_heap(buffer))
        return;
    streams_have_blocks = true;
    check_write(call, buffer, size);
}

FORWARD(setvbuf, check_new_buffer(call, POINTER(0), INT(2) != _IONBF ? POINTER(1) : NULL, SIZE(3)))
FORWARD(setbuffer, check_new_buffer(call, POINTER(0), POINTER(1), SIZE(2)))
FORWARD(setbuf, check_new_buffer(call, POINTER(0), POINTER(1), BUFSIZ))

// The functions that have nothing else to check.
#define FLUSHES(place) check_flush(call, POINTER(place))
#define USES(place) check_stream(call, POINTER(place))
#define AND_UNLOCKED(name, checks) FORWARD(name, checks) FORWARD(name##_unlocked, checks)

AND_UNLOCKED(fflush, FLUSHES(0))
FORWARD(fclose, FLUSHES(0))
FORWARD(pclose, FLUSHES(0))
FORWARD(rewind, FLUSHES(0))
FORWARD(fcloseall, check_flush(call, NULL))
FORWARD(fseek, USES(0))
FORWARD(fseeko, USES(0))
FORWARD(fseeko64, USES(0))
FORWARD(fsetpos, USES(0))
FORWARD(fsetpos64, USES(0))
FORWARD(__uflow, USES(0))
FORWARD(__underflow, USES(0))
FORWARD(__overflow, USES(0))
FORWARD(_IO_getc, USES(0))
FORWARD(_IO_putc, USES(1))
FORWARD(getline, USES(2))
FORWARD(getdelim, USES(3))
FORWARD(__getdelim, USES(3))
AND_UNLOCKED(getc, USES(0))
AND_UNLOCKED(fgetc, USES(0))
AND_UNLOCKED(getwc, USES(0))
AND_UNLOCKED(fgetwc, USES(0))
AND_UNLOCKED(putc, USES(1))
AND_UNLOCKED(fputc, USES(1))
AND_UNLOCKED(getchar, check_stream(call, stdin))
AND_UNLOCKED(getwchar, check_stream(call, stdin))
AND_UNLOCKED(putchar, check_stream(call, stdout))
