// One dump in the making. The world is stopped throughout.
#pragma once

#include "leak/mark.h"
#include "os/table.h"
#include "preload/dump/writer.h"
#include "preload/life/pause.h"

struct dump_order {
    enum dump_occasion occasion;
    size_t contents; // how many bytes of each block to include
    // Opens where the dump goes. Returns a descriptor or a negated errno.
    int (*open)(const struct dump_order *order);
    const void *destination; // for `open`
    bool is_socket;
};

// Returns 0, or the errno of what went wrong. The pause's caller must have its roots set.
int snapshot_take(const struct pause *pause, const struct dump_order *order);

// The rest is for the files that write its parts, in this order.

struct snapshot {
    const struct pause *pause;
    const struct dump_order *order;
    struct tracer tracer; // to read blocks
    struct table written_modules;
    struct table thread_numbers; // by the kernel's id
    bool *written_stacks;        // by id
    uint32_t stack_limit;        // a thread that did not stop may go on making stacks
    uint64_t live_bytes;
    uint64_t outside_bytes; // of anonymous memory that the program has written outside the heap
    uint64_t pooled_outside_bytes; // of those, in live blocks of pools
    uint64_t chunk_count;
    uint64_t pointer_count;
    struct writer writer;
};

// Each writes its subject unless the dump has it.
void snapshot_write_module(struct snapshot *snapshot, const struct module *module);
void snapshot_write_stack(struct snapshot *snapshot, uint32_t id);

void snapshot_write_loaded_modules(struct snapshot *snapshot);
void snapshot_write_threads(struct snapshot *snapshot);

// Takes each live block's leak class from its mark, and leaves its chunk's number there.
void snapshot_write_chunks(struct snapshot *snapshot);

static inline uint32_t chunk_number(const struct label *label) {
    return label->marks.reach;
}

void snapshot_write_pointers(struct snapshot *snapshot);
void snapshot_write_contents(struct snapshot *snapshot);
void snapshot_write_timeline(struct snapshot *snapshot);

// Around a thread's control block: that block, and the executable's thread-local variables.
struct range thread_local_storage(uintptr_t control_block);

// The first errno counts.
static inline void snapshot_fail(struct snapshot *snapshot, int error) {
    if (snapshot->writer.error == 0)
        snapshot->writer.error = error;
}
