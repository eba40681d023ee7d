#include "preload/trace/stream.h"

// Packets grow with their stream, so that what a thread leaves unused is little beside the rest.
enum { SMALLEST_PACKET = 512, LARGEST_PACKET = 65536, GROWTH_SHARE = 8 };

bool stream_make_room(struct stream *stream, size_t size) {
    while ((uintptr_t)stream->cursor + size > (uintptr_t)stream->limit) {
        size_t wanted = smaller(SMALLEST_PACKET + stream->written / GROWTH_SHARE, LARGEST_PACKET);
        if (!trace_file_next_packet(stream->file, &stream->packet, stream->number, wanted + size))
            return false;
        struct packet_header *header = stream->packet.header;
        stream->cursor = (uint8_t *)(header + 1);
        stream->limit = (uint8_t *)header + header->size;
        stream->checksum = packet_seed(header);
        stream->time = header->begun;
        stream->written += header->size;
    }
    return true;
}
