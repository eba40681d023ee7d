// Accesses in one basic block through the same registers, as to the fields of one structure, share
// one check.
#pragma once

#include "exact/translate/trace.h"

struct group {
    struct address start;
    size_t alignment; // of `start`, if the accesses are aligned; at most 8
    struct look look;

    // Which alerts must be clear if `start` is aligned. Where that leaves its place
    // within the shadow byte open, these are the bits for all places.
    uint32_t shadow_bits;
};

// Which of each instruction's accesses have a check.
typedef bool coverage[TRACE_LIMIT][2];

// Forms the group that starts with the given access, and notes its members as covered.
struct group group_from(const struct trace *trace, size_t index, size_t access, coverage covered);

static inline bool needs_check(const struct trace *trace, const struct instruction *instruction) {
    return treatment_checks(trace->treatment, instruction);
}
