// One process image, as its entries describe it. Every entry in here has been checked: strings
// end, values are in range, and ids refer to what exists.
#pragma once

#include "pipeline/records/tool_entries.h"

#include <glib.h>

struct process {
    uint32_t id;
    const struct process_entry *start;
    const char *executable; // empty if unknown
    const char *directory;
    GPtrArray *arguments;
    const struct end_entry *end;         // NULL if the final checks did not run
    const struct outcome_entry *outcome; // NULL until complete_process_tree()
    const struct refusal_entry *refusal; // NULL unless --fail refused a request
    const struct hang_entry *hang;       // NULL unless it passed the time limit of a sweep
    enum selection selection;
    const struct usage_entry *usage; // NULL unless it ended under heapward-valgrind

    GPtrArray *entries; // owns them all, in order; the rest are views
    GPtrArray *findings;
    GPtrArray *leaks;
    GPtrArray *notices;
    GPtrArray *launches;
    GPtrArray *crashes;
    GPtrArray *sites;
    GPtrArray *rules;
    GPtrArray *messages;
    GPtrArray *interim_leaks; // of all the leak checks that the program asked for
    GHashTable *modules;      // by id
    GHashTable *stacks;
    GHashTable *locations;
    GHashTable *pinpoints;
};

// An array that owns its processes.
GPtrArray *processes_new(void);

// Both add a process to `processes`. process_from_entry() copies a zero-padded entry, and returns
// NULL if that is not valid. process_invent() makes a placeholder for a process that left no
// record.
struct process *process_from_entry(GPtrArray *processes, const struct entry *entry);
struct process *process_invent(GPtrArray *processes, uint32_t id, uint32_t parent, uint64_t started,
                               const char *executable);

// Adds a copy of `entry`, which is followed by the rest of its `size`. False if it is not valid.
bool process_add(struct process *process, const struct entry *entry);

// Adds an entry of the command's own making: a structure of `size` bytes, whose header is filled
// in here, and the `tail` that goes into its last member.
void process_compose(struct process *process, uint32_t type, const void *structure, size_t size,
                     const void *tail, size_t tail_size);
void process_add_notice(struct process *process, enum notice_level level, const char *text);
void process_set_outcome(struct process *process, bool is_main, enum fate fate, unsigned value);
void process_set_pinpoint(struct process *process, unsigned finding, enum pinpoint result);

// Each is NULL if there is none.
const struct module_entry *process_module(const struct process *process, uint32_t id);
const struct stack_entry *process_stack(const struct process *process, uint32_t id);
const struct location_entry *process_location(const struct process *process, uint32_t module,
                                              uint64_t address);
// The notice of a program that was launched, where nothing shows why it was not checked.
#define LEFT_NO_RECORD                                                                             \
    "it did not load the library, could not create its record, or was killed as it started"

const struct notice_entry *process_notice(const struct process *process, enum notice_level level);

enum pinpoint process_pinpoint(const struct process *process, unsigned finding);

// Whether the library checked the process. An unchecked one has no findings: with another allocator
// at work, they would be false.
static inline bool process_was_checked(const struct process *process) {
    return !is_native_selection(process->selection) &&
           process_notice(process, NOTICE_NOT_CHECKED) == NULL;
}

// For a settled process: whether its final checks ran, and what --exact is known to have checked.
bool process_has_ended(const struct process *process);
enum exactness process_exactness(const struct process *process);

// The last image of the main program, among the settled processes of one run.
struct process *processes_main(const GPtrArray *processes);

// The file name of its executable. Names that scripts compare between runs are made of this one.
const char *process_file_name(const struct process *process);

// Its file name as it was started, which may be that of a link to its executable.
const char *process_name(const struct process *process);

// Steps through the zero-ended strings of a checked entry.
static inline const char *next_string(const char **cursor) {
    const char *string = *cursor;
    *cursor += strlen(string) + 1;
    return string;
}

// Whether a finding's stack is only where the damage was noticed.
static inline bool is_late(const struct finding_entry *finding) {
    return is_late_detection(finding->detection);
}

// The stack of the earlier finding that probably did this late damage too, or 0.
static inline uint32_t likely_writer_of(const struct finding_entry *finding) {
    return finding->mismatch == MISMATCH_NONE ? (uint32_t)finding->likely_writer : 0;
}

// Of the first bad byte, from the start of the block.
static inline int64_t offset_in_block(const struct finding_entry *finding) {
    return (int64_t)(finding->address - finding->block);
}

// Of the first byte of the whole access, which may still be a good one.
static inline int64_t access_offset_in_block(const struct finding_entry *finding) {
    return (int64_t)(finding->source - finding->block);
}
