// The report: all that outputs may say, as plain data. It points into the processes and the
// resolver that it was built from.
#pragma once

#include "base/options.h"
#include "pipeline/records/resolver.h"
#include "pipeline/verdict/messages.h"
#include "pipeline/verdict/trials.h"

enum finding_type { TYPE_ERROR, TYPE_LEAK };

// The part of an indirect leak that is lost with the definite blocks of one site.
struct holding {
    const struct stack *holder; // NULL if unknown
    struct amount amount;
};

// What a suppression rule hid.
struct rule_use {
    const char *name; // of a one-line rule, the line
    const char *file;
    unsigned line;
    uint64_t findings; // 0 if it went unused
    uint64_t errors;   // occurrences of the findings that are not leaks
    struct amount leaked;
};

enum standing {
    STANDING_NEW,
    STANDING_GROWN,
    STANDING_KNOWN,
    STANDING_FIXED,
    STANDING_UNTESTED, // not found, by a run that was incomplete or left its class out
    STANDING_COUNT,
};

// The findings that share a fingerprint, in this run and in the baseline. Amounts are blocks and
// bytes for a leak, and for an error `blocks` is how often it happened. Strings are interned.
struct baseline_entry {
    uint64_t fingerprint;
    const char *kind;      // as finding_label()
    const char *where;     // function names, for the reader
    struct amount allowed; // zero if it is new; ANY_AMOUNT where there is no limit
    struct amount found;
    enum standing standing;
};

#define ANY_AMOUNT UINT64_MAX

// Findings of one kind with the same stacks, from any number of processes. Each stack may be NULL.
struct finding {
    enum finding_type type;
    const struct stack *stack; // the access or call, or where the damage was noticed
    const struct stack *allocated;
    const struct stack *freed;
    const struct stack *likely_writer; // of late damage, until findings_join_late_damage()
    bool has_late_damage;              // which was joined to this write
    unsigned variant; // keeps findings apart that the stand-in words differently; else 0
    uint64_t fingerprint;
    GPtrArray *processes; // in which it was found; the details are from the first

    // Counts and amounts are totals. The entries' ids of stacks mean nothing here.
    union {
        struct finding_entry error;
        struct leak_entry leak;
    };
    const struct frame *global;            // an error: the variable that its address is in, or NULL
    enum pinpoint pinpoint;                // an error
    GArray *holdings;                      // an indirect leak: of struct holding; else NULL
    const struct baseline_entry *baseline; // NULL unless it is judged against a baseline

    struct cause cause;          // the allocation that was refused; its stack is NULL if none was
    unsigned signal;             // of a crash
    const struct trials *trials; // NULL unless a sweep found it
    unsigned reruns;             // of that sweep, which found it
};

// A fatal signal that was not traced to the heap, and is no finding.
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

_Static_assert(NOTE_WARNING < NOTE_CUT_SHORT && NOTE_CUT_SHORT < NOTE_NOT_CHECKED,
               "a graver level is a larger one");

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

// A program that --project, --only or --skip has left out.
struct unjudged {
    const char *executable;
    unsigned processes;
    bool may_be_a_test; // it is not the system's, and no pattern has left it out
};

struct report {
    GPtrArray *processes; // those that are judged, by their start
    GArray *unjudged;     // of struct unjudged, likewise
    GPtrArray *findings;  // errors in their order, then leaks, largest first; removing one frees it
    GArray *crashes;      // of struct crash
    GArray *messages;     // of struct message
    GPtrArray *notes;
    GHashTable *notes_by_text;
    unsigned checked_processes;
    bool leaks_scanned;                    // in any process
    struct amount leaks[LEAK_CLASS_COUNT]; // whether or not they are findings
    unsigned judged_leaks;                 // a bit for each class that is a finding
    struct coverage coverage;
    enum exactness exactness; // of all the processes together
    unsigned exact_processes; // in which every load and store was checked
    GPtrArray *rule_uses; // a struct rule_use for each suppression rule, in the order of the files
    GPtrArray *baseline;  // of struct baseline_entry, sorted; NULL unless one is read or written
    bool is_compared;     // with a baseline
    bool shows_all;       // findings are not grouped by their lines
    const struct trials *trials; // NULL unless it is a sweep's
    bool has_variants;           // see struct finding
};

// `processes` are settled. Nothing is symbolised unless there is a finding or a crash.
struct report *report_new(const GPtrArray *processes, struct resolver *resolver,
                          const struct options *options);
void report_free(struct report *report);

// Equal notes about one program are merged. `process` may be NULL.
void report_note(struct report *report, enum note_level level, const struct process *process,
                 const char *format, ...) __attribute__((format(printf, 4, 5)));

// Calls `sift` on each finding, which it may change, and frees those for which it returns true. The
// rest keep their order.
void report_drop_findings(struct report *report, bool (*sift)(struct finding *, void *),
                          void *context);

// These follow from the findings and notes as they are now.
enum verdict report_verdict(const struct report *report);
bool report_is_complete(const struct report *report); // every check ran, whatever it found
int report_status(const struct report *report, const struct options *options, int program_status);

const char *verdict_name(enum verdict verdict);
const char *finding_name(const struct finding *finding);  // its kind, as in JSON
const char *finding_label(const struct finding *finding); // likewise, but "definite-leak" and so on

// The finding's own stack, or NULL if that is only an unrelated call during which earlier damage
// was noticed.
const struct stack *finding_relevant_stack(const struct finding *finding);

// Whether it is a crash or a hang, which are about no block.
static inline bool finding_is_crash_or_hang(const struct finding *finding) {
    return finding->type == TYPE_ERROR && is_crash_or_hang(finding->error.kind);
}

// The guilty access or call where that is known, else the allocation; for a hang, the refused one.
// May be NULL.
const struct stack *finding_main_stack(const struct finding *finding);

// Sums saturate, as a damaged record can hold any number.
static inline void add_count(uint64_t *total, uint64_t more) {
    *total = more > UINT64_MAX - *total ? UINT64_MAX : *total + more;
}

static inline void add_amount(struct amount *total, struct amount more) {
    add_count(&total->blocks, more.blocks);
    add_count(&total->bytes, more.bytes);
}

static inline void subtract_amount(struct amount *total, struct amount less) {
    total->blocks -= MIN(total->blocks, less.blocks);
    total->bytes -= MIN(total->bytes, less.bytes);
}
