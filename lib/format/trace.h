// A trace: every allocation and free of one process image.
//
// It is a little-endian header and then packets. The packets with one number make a stream of
// items: stream 0 has the program, modules and stacks, and each of the others has the changes of
// one thread at a time. The reader merges those by their times. Version 1 has no packets, but one
// stream of all items, in order, and its thread items have no further numbers.
//
// Items are made of numbers alone: unsigned LEB128. An item's first number is its kind, with a
// payload above that. A string is its length and then a number for each byte.
#pragma once

#include "format/number.h"

#define TRACE_MAGIC "HW-TRACE"
enum { TRACE_VERSION = 2, TRACE_KIND_BITS = 3, TRACE_NO_POOL = 0 };

enum trace_ending {
    TRACE_UNFINISHED, // the process was killed outright, or still runs
    TRACE_COMPLETE,
    TRACE_REPLACED, // complete, up to an exec
    TRACE_NO_ROOM,  // the file could not grow
    TRACE_ENDING_COUNT,
};

struct trace_header {
    char magic[8];
    uint32_t version;
    uint32_t ending;
    uint64_t length;   // with all that follows; the file may be longer, and the rest is a hole
    uint64_t checksum; // in a finished trace of version 1: hash_combine() over all numbers, from 0
    uint64_t run;      // the same in all traces of one process tree
    uint32_t process;  // its id
    uint32_t forked;   // 1 if it began as a copy of its parent, whose blocks are not in the trace
};

// One word, so that the two agree whenever the process is killed.
union packet_fill {
    struct {
        uint32_t length;   // of the packet's header and its whole items
        uint32_t checksum; // the high half of hash_combine() over their numbers, from the seed
    };
    uint64_t bits;
};

struct packet_header {
    uint32_t stream;
    uint32_t size;  // up to the next packet
    uint64_t begun; // the time; packets are in its order
    union packet_fill fill;
};

static inline uint64_t packet_seed(const struct packet_header *header) {
    return hash_combine(scramble(header->stream), header->begun);
}

static inline union packet_fill packet_fill_of(size_t length, uint64_t checksum) {
    return (union packet_fill){.bits = checksum >> 32 << 32 | length};
}

// A block goes by its handle, which is written as a step from the last one that its stream
// allocated, or freed. A timed change ends with the step from the last time in its packet.
enum trace_kind {
    //                 payload      further numbers
    TRACE_PROGRAM,  // 0            the executable's path
    TRACE_MODULE,   // id           build id, path
    TRACE_STACK,    // id           call, frame count, and for each: 2 * module + exact, address
    TRACE_THREAD,   // number       of the changes that follow: their pool, whether they are timed
    TRACE_ALLOCATE, // step         size, stack
    TRACE_ALIGNED,  // step         size, stack, the alignment's logarithm
    TRACE_RESIZE,   // step         size, stack, the step to the handle that is freed
    TRACE_FREE,     // step         none
};

// No two live blocks of the heap start within the same 16 bytes.
static inline uint64_t trace_handle(uint32_t pool, uintptr_t address) {
    return pool == TRACE_NO_POOL ? address >> 4 : address;
}

// The step from `*last` to `value`, with its sign in the lowest bit. Both move `*last` there.
static inline uint64_t trace_step_to(uint64_t *last, uint64_t value) {
    uint64_t difference = value - *last;
    *last = value;
    return zigzag(difference);
}

static inline uint64_t trace_take_step(uint64_t *last, uint64_t step) {
    return *last += unzigzag(step);
}
