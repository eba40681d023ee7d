// Stream 0 of a trace: the program, and each stack and module before a change first refers to it.
#pragma once

#include "preload/trace/stream.h"
#include "stack/site.h"

enum { MODULE_ID_LIMIT = 1 << 16 };

// It starts as zeros.
struct definitions {
    struct lock lock; // taken before the file's
    struct stream stream;
    uint8_t written_modules[MODULE_ID_LIMIT / 8];
    uint8_t written_stacks[(1 << SITE_ID_BITS) / 8];
};

void definitions_start(struct definitions *definitions, struct trace_file *file);

// Unless it is there already. False if the trace has stopped, and no change may refer to it.
bool definitions_add_stack(struct definitions *definitions, const struct site *site);

static inline bool is_written(const uint8_t *bits, uint32_t id) {
    return (__atomic_load_n(&bits[id / 8], __ATOMIC_ACQUIRE) >> id % 8 & 1) != 0;
}

static inline bool definitions_have_stack(const struct definitions *definitions,
                                          const struct site *site) {
    return is_written(definitions->written_stacks, site->id);
}
