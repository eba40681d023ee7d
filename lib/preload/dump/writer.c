#include "preload/dump/writer.h"

#include "os/system.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>

// Neither a closed socket nor the limit on file sizes may raise its signal in the program.
static void send_out(struct writer *writer, const void *bytes, size_t length) {
    if (length > writer->room && writer->error == 0)
        writer->error = EFBIG;
    writer->room -= length;
    for (const char *next = bytes; length != 0 && writer->error == 0;) {
        long sent = writer->is_socket
                        ? SYSTEM_CALL(sendto, writer->descriptor, next, length, MSG_NOSIGNAL)
                        : SYSTEM_CALL(write, writer->descriptor, next, length);
        if (sent > 0) {
            next += sent;
            length -= (size_t)sent;
        } else if (sent != -EINTR) {
            writer->error = sent < 0 ? (int)-sent : EIO;
        }
    }
}

void writer_begin(struct writer *writer, int descriptor, bool is_socket) {
    writer->descriptor = descriptor;
    writer->is_socket = is_socket;
    writer->room = is_socket ? RLIM_INFINITY : system_limit(RLIMIT_FSIZE);
    const struct dump_header header = {DUMP_MAGIC, DUMP_VERSION};
    writer->checksum = dump_checksum(0, &header, sizeof header);
    send_out(writer, &header, sizeof header);
}

void writer_flush(struct writer *writer, enum dump_stream stream) {
    struct stream_buffer *buffer = &writer->buffers[stream];
    uint32_t size = buffer->section.size;
    buffer->section = (struct dump_section){(uint16_t)stream, ENCODING_PLAIN, size, size};
    writer->checksum = dump_checksum(writer->checksum, buffer, sizeof buffer->section + size);
    memcpy(buffer->bytes + size, &writer->checksum, sizeof writer->checksum);
    send_out(writer, buffer, sizeof buffer->section + size + sizeof writer->checksum);
    buffer->section.size = 0;
}

void writer_end(struct writer *writer) {
    for (unsigned stream = 0; stream < COUNT_OF(writer->buffers); stream++) {
        if (writer->buffers[stream].section.size != 0)
            writer_flush(writer, stream);
    }
    writer_flush(writer, STREAM_END);
}

void write_numbers(struct writer *writer, enum dump_stream stream, const uint64_t *numbers,
                   size_t count) {
    for (size_t index = 0; index < count; index++)
        item_end(writer, stream, number_encode(item_begin(writer, stream), numbers[index]));
}

void write_bytes(struct writer *writer, enum dump_stream stream, const void *bytes, size_t length) {
    WRITE_NUMBERS(writer, stream, length);
    for (size_t done = 0, part = 0; done < length; done += part) {
        part = smaller(length - done, WRITER_BUFFER_SIZE - writer->buffers[stream].section.size);
        uint8_t *out = memcpy(item_begin(writer, stream), (const char *)bytes + done, part);
        item_end(writer, stream, out + part);
    }
}

void write_string(struct writer *writer, enum dump_stream stream, const char *string) {
    write_bytes(writer, stream, string, strlen(string));
}
