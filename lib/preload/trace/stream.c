#include "preload/trace/stream.h"

// Packets grow with their stream, so that what a thread leaves unused is little beside the rest.
enum { SMALLEST_PACKET = 512, LARGEST_PACKET = 65536, GROWTH_SHARE = 8 };

bool stream_make_room(struct stream *stream, size_t numbers) {
    while (!stream_has_room(stream, numbers)) {
        size_t size = smaller(SMALLEST_PACKET + stream->written / GROWTH_SHARE, LARGEST_PACKET) +
                      numbers * NUMBER_SIZE_LIMIT;
        if (!trace_file_next_packet(stream->file, &stream->packet, stream->number, size))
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
