// What Memcheck would say about one process. It judges each by itself, where `run` merges them.
#pragma once

#include "features/valgrind/description.h"
#include "features/valgrind/settings.h"
#include "pipeline/gate.h"

struct review {
    struct process *process; // a shallow copy
    struct report *report;
    GArray *shown_errors;  // of struct description, in their order; one for each context
    GArray *shown_leaks;   // likewise, the smallest first
    GArray *descriptors;   // as descriptors_of()
    GPtrArray *warnings;   // sentences
    char *shortfall;       // why the process cannot be called clean, or NULL
    bool has_ended;        // under the checks, and not by exec
    bool has_verdict;      // it has ended fully checked, or else has errors
    bool has_value_errors; // that say nothing of the block without --track-origins
    uint64_t invalid_frees;
    uint64_t errors, contexts;
    uint64_t suppressed_errors, suppressed_contexts;
    struct amount leaks[LEAK_CLASS_COUNT], suppressed_leaks;
};

struct reviewer {
    const struct settings *settings;
    struct gate *gate;
    struct resolver *resolver;
    struct symbolizer *names; // for drop_runtime_blocks()
    // Unless NULL, leaks are shown with their changes: by site, a struct earlier_leak for each
    // class.
    GHashTable *earlier;
};

// Clear a review before the next is made.
struct review review_of(const struct process *whole, const struct reviewer *reviewer);
void review_clear(struct review *review);

// Counts errors that it does not show, each as a context.
void review_count_more(struct review *review, uint64_t errors);

// The signal that ended the process, or 0.
unsigned review_fatal_signal(const struct review *review);

// Where it crashed, whether or not that is a finding. The stack is NULL if that is not known.
struct crash_site {
    const struct stack *stack;
    unsigned thread;
};
struct crash_site review_crash_site(const struct review *review);

// The frames that are shown of a stack, which may be NULL.
struct frame_span {
    size_t first, end;
};
struct frame_span shown_frames(const struct stack *stack, const struct settings *settings);

// The name for a frame's function, which may be NULL.
const char *shown_function(const struct frame *frame, const struct settings *settings);

// The module of a frame. An intercepted call has none of its own.
const char *shown_module(const struct stack *stack, size_t index);
