// Writes items to one stream of a trace. One thread at a time uses a stream, so it takes no lock.
#pragma once

#include "preload/trace/trace_file.h"

// It starts as zeros, but for its file and number.
struct stream {
    uint8_t *cursor;
    uint8_t *limit;
    uint64_t checksum;
    uint64_t time; // the last in its packet
    struct packet packet;
    struct trace_file *file;
    uint64_t written; // the size of all its packets
    uint32_t number;
};

static inline bool stream_has_room(const struct stream *stream, size_t numbers) {
    return (uintptr_t)stream->cursor + numbers * NUMBER_SIZE_LIMIT <= (uintptr_t)stream->limit;
}

// False if the trace has stopped.
bool stream_make_room(struct stream *stream, size_t numbers);

// An item is put together in registers, and counts only once it is whole.
struct item {
    uint8_t *cursor;
    uint64_t checksum;
};

// There must be room for it.
ALWAYS_INLINE struct item item_begin(const struct stream *stream) {
    return (struct item){stream->cursor, stream->checksum};
}

ALWAYS_INLINE void item_add(struct item *item, uint64_t number) {
    item->checksum = hash_combine(item->checksum, number);
    item->cursor = number_encode(item->cursor, number);
}

ALWAYS_INLINE void item_add_kind(struct item *item, enum trace_kind kind, uint64_t payload) {
    item_add(item, payload << TRACE_KIND_BITS | kind);
}

ALWAYS_INLINE void item_end(struct stream *stream, struct item item) {
    struct packet_header *header = stream->packet.header;
    stream->cursor = item.cursor;
    stream->checksum = item.checksum;
    union packet_fill fill =
        packet_fill_of((size_t)(item.cursor - (uint8_t *)header), item.checksum);
    __atomic_store_n(&header->fill.bits, fill.bits, __ATOMIC_RELEASE);
}
