// A suppression rule, in either format.
#pragma once

#include "pipeline/suppressions/memcheck_error.h"
#include "support/lines.h"

enum { RULE_STEP_LIMIT = 500 };

// A rule's kinds are bits: one for each kind of error, then one for each class of leak.
#define ERROR_BIT(kind) (1U << (kind))
#define LEAK_BITS(classes) ((unsigned)(classes) << FINDING_KIND_COUNT)
#define ALL_LEAKS LEAK_BITS((unsigned)EVERY_LEAK_CLASS)
#define BAD_ACCESSES                                                                               \
    (ERROR_BIT(FINDING_OVERRUN) | ERROR_BIT(FINDING_UNDERRUN) | ERROR_BIT(FINDING_USE_AFTER_FREE))
#define BAD_FREES                                                                                  \
    (ERROR_BIT(FINDING_DOUBLE_FREE) | ERROR_BIT(FINDING_INVALID_FREE) |                            \
     ERROR_BIT(FINDING_MISMATCHED_FREE))

enum step_type { STEP_FUNCTION, STEP_OBJECT, STEP_SOURCE, STEP_ELLIPSIS };

// One line of a rule's stack. Strings are interned.
struct step {
    enum step_type type;
    const char *pattern;
    unsigned line;    // of a source; 0 for any
    bool is_start_up; // it stands for a frame below main or a thread's function
    // For a function without wildcards, its spellings as in names.h; else NULL.
    const char *function;
    const char *brief;
    const char *libc;
};

enum dialect {
    DIALECT_MEMCHECK, // steps, against the stack that Memcheck would show
    DIALECT_HEAPWARD, // steps, against any of a finding's stacks
    DIALECT_ONE_LINE, // a pattern, against any frame of these
};

struct rule {
    struct rule_use use;
    enum dialect dialect;
    unsigned kinds;
    enum memcheck_kind memcheck; // for a rule in Memcheck's dialect
    const char *parameter;       // its line after Param or FishyValue, interned; else NULL
    const char *pattern;         // of a one-line rule, with only * as a wildcard
    GArray *steps;               // of any other
};

// An array that owns its rules.
GPtrArray *rules_new(void);

// Adds the rules that can match a finding, and skips other tools'. Complains and returns false at
// the first fault.
bool rules_read(struct lines *lines, GPtrArray *rules);

static inline unsigned finding_bit(const struct finding *finding) {
    return finding->type == TYPE_LEAK ? LEAK_BITS(1U << finding->leak.leak_class)
                                      : ERROR_BIT(finding->error.kind);
}
