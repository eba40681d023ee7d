// A trace: every allocation and free of one process image, in one order for all threads.
//
// It is a little-endian header and then items, which are made of numbers alone: unsigned LEB128.
// An item's first number is its kind, with a payload above that. A string is its length and then
// a number for each byte. The file may be longer than `length`; the rest is a hole.
#pragma once

#include "base/basics.h"

#define TRACE_MAGIC "HW-TRACE"
enum { TRACE_VERSION = 1, TRACE_KIND_BITS = 3, TRACE_NUMBER_BYTES = 10 };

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
    uint64_t length;   // of the header and all whole items
    uint64_t checksum; // hash_combine() over all numbers, from 0; not set while unfinished
    uint64_t run;      // the same in all traces of one process tree
    uint32_t process;  // its id
    uint32_t forked;   // 1 if it began as a copy of its parent, whose blocks are not in the trace
};

// A block goes by its handle, which is written as a step from the last one that was allocated, or
// freed. A stack comes before its first use, and a module before the first stack in it.
enum trace_kind {
    //                 payload      further numbers
    TRACE_PROGRAM,  // 0            the executable's path
    TRACE_MODULE,   // id           build id, path
    TRACE_STACK,    // id           call, frame count, and for each: 2 * module + exact, address
    TRACE_THREAD,   // number       none; the items after it are that thread's
    TRACE_ALLOCATE, // step         size, stack
    TRACE_ALIGNED,  // step         size, stack, the alignment's logarithm
    TRACE_RESIZE,   // step         size, stack, the step to the handle that is freed
    TRACE_FREE,     // step         none
};

// No two live blocks start within the same 16 bytes.
static inline uint64_t trace_handle(uintptr_t address) {
    return address >> 4;
}

// The step from `*last` to `handle`, with its sign in the lowest bit. Both move `*last` there.
static inline uint64_t trace_step_to(uint64_t *last, uint64_t handle) {
    uint64_t difference = handle - *last;
    *last = handle;
    return difference << 1 ^ -(difference >> 63);
}

static inline uint64_t trace_take_step(uint64_t *last, uint64_t step) {
    return *last += step >> 1 ^ -(step & 1);
}
