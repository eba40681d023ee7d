// The file that a trace goes to: a window that slides over it, with no descriptor.
#pragma once

#include "format/trace.h"

#include <limits.h>

enum { TRACE_ITEM_LIMIT = 65536 };

struct trace_file {
    uint8_t *cursor;  // NULL once nothing more can be written
    uint8_t *claimed; // up to here the disk has room
    uint64_t checksum;
    uintptr_t origin; // where the file's first byte would be, if the window reached back to it
    struct trace_header *header;
    uint8_t *window;
    uint64_t size;
    uint64_t device;
    uint64_t inode;
    char path[PATH_MAX];
};

// Creates a file at `file->path`, which is absolute, in place of any that is there: whoever still
// writes to that one is not disturbed. 0 or a negated errno.
long trace_file_create(struct trace_file *file, const struct trace_header *header);

// Makes room for an item of at most `size` bytes, up to TRACE_ITEM_LIMIT. False if there is none;
// the first time, that is noted in the trace and in the record.
bool trace_file_make_room(struct trace_file *file, size_t size);

// Cuts the file to its length. Making room undoes that.
void trace_file_finish(struct trace_file *file, enum trace_ending ending);

// An item is put together in registers, and counts only once it is whole.
struct item {
    uint8_t *cursor;
    uint64_t checksum;
};

ALWAYS_INLINE bool item_begin(struct trace_file *file, size_t numbers, struct item *item) {
    size_t size = numbers * TRACE_NUMBER_BYTES;
    if (UNLIKELY((uintptr_t)file->cursor + size > (uintptr_t)file->claimed) &&
        !trace_file_make_room(file, size))
        return false;
    *item = (struct item){file->cursor, file->checksum};
    return true;
}

ALWAYS_INLINE void item_add(struct item *item, uint64_t number) {
    item->checksum = hash_combine(item->checksum, number);
    for (; number >= 0x80; number >>= 7)
        *item->cursor++ = (uint8_t)(number | 0x80);
    *item->cursor++ = (uint8_t)number;
}

ALWAYS_INLINE void item_add_kind(struct item *item, enum trace_kind kind, uint64_t payload) {
    item_add(item, payload << TRACE_KIND_BITS | kind);
}

ALWAYS_INLINE void item_end(struct trace_file *file, struct item item) {
    file->cursor = item.cursor;
    file->checksum = item.checksum;
    __atomic_store_n(&file->header->length, (uintptr_t)item.cursor - file->origin,
                     __ATOMIC_RELEASE);
}
