// Writes a dump's streams to a file or a socket, a section at a time.
#pragma once

#include "format/dump.h"

// Room for one item of numbers, such as a chunk's row.
enum { ITEM_SIZE_LIMIT = 16 * NUMBER_SIZE_LIMIT, WRITER_BUFFER_SIZE = 128 * 1024 };

struct stream_buffer {
    struct dump_section section; // its size is what is waiting
    uint8_t bytes[WRITER_BUFFER_SIZE + ITEM_SIZE_LIMIT + sizeof(uint32_t)];
};

struct writer {
    int descriptor;
    bool is_socket;
    int error; // the first errno, after which nothing is written
    uint32_t checksum;
    uint64_t room; // bytes that the file may still grow by
    struct stream_buffer buffers[STREAM_COUNT];
};

// For zeroed memory.
void writer_begin(struct writer *writer, int descriptor, bool is_socket);
void writer_end(struct writer *writer);

void writer_flush(struct writer *writer, enum dump_stream stream);

// An item is encoded from item_begin() on, and item_end() is told how far it went.
static inline uint8_t *item_begin(struct writer *writer, enum dump_stream stream) {
    return writer->buffers[stream].bytes + writer->buffers[stream].section.size;
}

static inline void item_end(struct writer *writer, enum dump_stream stream, const uint8_t *end) {
    struct stream_buffer *buffer = &writer->buffers[stream];
    buffer->section.size = (uint32_t)(end - buffer->bytes);
    if (UNLIKELY(buffer->section.size >= WRITER_BUFFER_SIZE))
        writer_flush(writer, stream);
}

#define WRITE_NUMBERS(writer, stream, ...)                                                         \
    write_numbers(writer, stream, (const uint64_t[]){__VA_ARGS__},                                 \
                  COUNT_OF(((const uint64_t[]){__VA_ARGS__})))

void write_numbers(struct writer *writer, enum dump_stream stream, const uint64_t *numbers,
                   size_t count);

// The length, and then the bytes.
void write_bytes(struct writer *writer, enum dump_stream stream, const void *bytes, size_t length);
void write_string(struct writer *writer, enum dump_stream stream, const char *string);
