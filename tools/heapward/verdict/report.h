// The report: all that outputs may say, as plain data. It points into the processes and the
// resolver that it was built from.
#pragma once

#include "base/options.h"
#include "records/resolver.h"

enum finding_type { TYPE_ERROR, TYPE_LEAK };

// The part of an indirect leak that is lost with the definite blocks of one site.
struct holding {
    const struct stack *holder; // NULL if unknown
    struct amount amount;
};

// Findings of one kind with the same stacks, from any number of processes. Each stack may be NULL.
struct finding {
    enum finding_type type;
    const struct stack *stack; // the access or call, or where the damage was noticed
    const struct stack *allocated;
    const struct stack *freed;
    uint64_t fingerprint;
    GPtrArray *processes; // in which it was found; the details are from the first

    // Counts and amounts are totals. The entries' ids of stacks mean nothing here.
    union {
        struct finding_entry error;
        struct leak_entry leak;
    };
    const struct frame *global; // an error: the variable that its address is in, or NULL
    enum pinpoint pinpoint;     // an error
    GArray *holdings;           // an indirect leak: of struct holding; else NULL
};

// A fatal signal that was not traced to the heap.
struct crash {
    const struct process *process;
    const struct crash_entry *entry;
    const struct stack *stack;
};

enum note_level {
    NOTE_WARNING,
    NOTE_CUT_SHORT,   // not clean, but the program's own status already says that it failed
    NOTE_NOT_CHECKED, // not clean
};

struct note {
    enum note_level level;
    const struct process *process; // the first that it is about, or NULL
    unsigned count;                // of the processes of that program that it is about
    char *text;                    // what follows the program's name, or else a whole sentence
};

enum verdict { VERDICT_CLEAN, VERDICT_FINDINGS, VERDICT_NOT_CHECKED };

struct coverage {
    uint64_t blocks;
    uint64_t guarded_blocks;
    uint64_t sites;
    uint64_t guarded_sites;
};

struct report {
    GPtrArray *processes; // those that --only and --skip select, by their start
    GPtrArray *findings;  // errors in their order, then leaks, largest first; removing one frees it
    GArray *crashes;      // of struct crash
    GPtrArray *notes;
    GHashTable *notes_by_text;
    unsigned checked_processes;
    bool leaks_scanned;                    // in any process
    struct amount leaks[LEAK_CLASS_COUNT]; // whether or not they are findings
    unsigned judged_leaks;                 // a bit for each class that is a finding
    struct coverage coverage;
};

// `processes` are settled. Nothing is symbolised unless there is a finding or a crash.
struct report *report_new(const GPtrArray *processes, struct resolver *resolver,
                          const struct options *options);
void report_free(struct report *report);

// Equal notes about one program are merged. `process` may be NULL.
void report_note(struct report *report, enum note_level level, const struct process *process,
                 const char *format, ...) __attribute__((format(printf, 4, 5)));

// These follow from the findings and notes as they are now.
enum verdict report_verdict(const struct report *report);
int report_status(const struct report *report, const struct options *options, int program_status);

const char *verdict_name(enum verdict verdict);
const char *finding_name(const struct finding *finding); // its kind, as in JSON

// Sums stop at the largest value, as records can claim anything.
static inline void add_count(uint64_t *total, uint64_t more) {
    *total = more > UINT64_MAX - *total ? UINT64_MAX : *total + more;
}

static inline void add_amount(struct amount *total, struct amount more) {
    add_count(&total->blocks, more.blocks);
    add_count(&total->bytes, more.bytes);
}
