// The file that a trace goes to. It hands out packets, which threads fill side by side through
// mapped windows, with no descriptor.
#pragma once

#include "format/trace.h"
#include "os/lock.h"

#include <limits.h>

struct packet {
    struct packet_header *header; // with the room for items after it
    struct window *window;
};

struct trace_file {
    _Atomic bool is_open;
    char path[PATH_MAX]; // also keeps the above, which every change reads, away from what follows
    struct lock lock;
    struct trace_header *header; // NULL if there is no file
    struct window *window;       // the one that the next packet is cut from
    struct packet_header *last;
    uint64_t length;
    uint64_t size;
    uint64_t device;
    uint64_t inode;
};

// Creates a file at `file->path`, which is absolute, in place of any that is there: whoever still
// writes to that one is not disturbed. 0 or a negated errno.
long trace_file_create(struct trace_file *file, const struct trace_header *header);

// Replaces `packet`, which may be zeros, by an empty one of about `size` bytes; the last of a
// window can be smaller. False if the trace has stopped.
bool trace_file_next_packet(struct trace_file *file, struct packet *packet, uint32_t stream,
                            size_t size);

// From now on, what this process writes to the packet does not reach the file.
void packet_detach(const struct packet *packet);

// Ends the trace early, and notes that in it and in the record.
void trace_file_stop(struct trace_file *file, const char *cause);

// Cuts the file to its length, and with `is_quiet`, when no thread can be writing, to its last
// item.
void trace_file_finish(struct trace_file *file, bool is_quiet);

// Before an exec: calls the trace complete up to that, and keeps the file cut to its length. It
// stays open.
void trace_file_suspend(struct trace_file *file);

// Undoes that, as the exec has failed.
void trace_file_resume(struct trace_file *file);
