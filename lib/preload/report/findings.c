#include "preload/report/findings.h"

#include "format/names.h"
#include "format/question.h"
#include "os/array.h"
#include "os/mappings.h"
#include "os/table.h"
#include "preload/report/command.h"
#include "preload/report/entries.h"
#include "preload/report/error_stream.h"
#include "preload/report/listener.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"
#include "preload/state/thread.h"

#include <string.h>

struct known_entry {
    struct finding_entry *entry;
    uint64_t hidden_up_to; // the count, as far as the command has told
    bool is_shown;
};

static struct lock lock;
static struct array entries; // of struct known_entry, in the record's order
static struct table numbers; // of those, from 1: by a finding's stacks, and by what it has written
static uint32_t entries_generation;
static uint64_t count;
static _Atomic bool were_dropped;

static void find_place(struct finding_entry *finding) {
    char name[16];
    struct mapping mapping;
    struct module *module = module_remember(finding->address);
    if (module != NULL) {
        record_module(module);
        finding->place = PLACE_GLOBAL;
        finding->module = module->id;
    } else if (!mapping_around(finding->address, &mapping, name, sizeof name)) {
        finding->place = PLACE_UNMAPPED;
    } else {
        bool is_stack = strcmp(name, "[stack]") == 0 || range_holds(mapping.range, (uintptr_t)name);
        finding->place = is_stack ? PLACE_STACK : PLACE_MAPPING;
    }
}

// A process that runs for long, or is killed, would otherwise say nothing.
static void announce(const struct finding_entry *finding) {
    if (record_is_collected() || record_path() == NULL || process.options.quiet ||
        process.needs_command || finding->detection == DETECTED_AT_END)
        return;
    char buffer[400];
    struct text line = TEXT_IN(buffer);
    text_format(&line, "heapward: %s in process %d; the report comes at exit, from %s\n",
                finding_kind_name(finding->kind), process.id, record_path());
    error_stream_write(buffer);
}

static struct finding_entry *write_entry(struct finding_entry *finding) {
    bool may_be_anywhere =
        finding->kind == FINDING_INVALID_FREE ||
        (finding->kind == FINDING_OVERRUN &&
         (finding->detection == DETECTED_IN_CALL || finding->detection == DETECTED_EXACTLY));
    if (may_be_anywhere && finding->block == 0 && finding->place == PLACE_UNKNOWN)
        find_place(finding);
    record_stack(finding->stack);
    record_stack(finding->allocated.stack);
    record_stack(finding->freed.stack);
    return record_copy(ENTRY_FINDING, finding, sizeof *finding);
}

static size_t number_at(uint64_t key) {
    const uint64_t *slot = table_slot(&numbers, key | 1);
    return slot != NULL ? *slot : 0;
}

static void set_number_at(uint64_t key, size_t number) {
    uint64_t *slot = table_slot(&numbers, key | 1);
    if (slot != NULL && *slot == 0)
        *slot = number;
}

static struct known_entry *entry_numbered(size_t number) {
    return (struct known_entry *)entries.items + number - 1;
}

// Returns its number, or 0 if it cannot be kept.
static size_t add_entry(struct finding_entry *finding) {
    struct finding_entry *entry = write_entry(finding);
    struct known_entry *known = entry != NULL ? array_push(&entries, sizeof *known) : NULL;
    if (known == NULL)
        return 0;
    *known = (struct known_entry){.entry = entry};
    return entries.count;
}

static finding_test *needs_own_entry;

void findings_keep_apart(finding_test *test) {
    needs_own_entry = test;
}

// A store that faults on the guarded blocks of a site is found late on its others. So late damage
// names an earlier write to the same place of the same site's blocks, which the command joins it
// to unless that is suppressed. Where it was noticed matters only if that was the block's own free.
static size_t add(struct finding_entry *finding) {
    uint64_t block_key = hash_combine(
        hash_combine(scramble(finding->kind + 1), finding->allocated.stack), finding->freed.stack);
    uint64_t past_end =
        finding->address - finding->block - (finding->kind == FINDING_OVERRUN ? finding->size : 0);
    uint64_t damage_key = hash_combine(hash_combine(block_key, UINT64_MAX), past_end);
    bool is_late = is_late_detection(finding->detection);
    uint64_t key = hash_combine(
        block_key, is_late && finding->detection != DETECTED_ON_FREE ? 0 : finding->stack);
    size_t writer = is_late ? number_at(damage_key) : 0;
    if (writer != 0) {
        finding->likely_writer = entry_numbered(writer)->entry->stack;
        key = hash_combine(~key, writer);
    }
    if (needs_own_entry != NULL && needs_own_entry(finding))
        key += finding->ordinal << 1;
    size_t number = number_at(key);
    if (number == 0) {
        number = add_entry(finding);
        set_number_at(key, number);
    } else {
        entry_numbered(number)->entry->count++;
    }
    if (!is_late && finding->access == ACCESS_WRITE)
        set_number_at(damage_key, number);
    return number;
}

bool findings_may_be_hidden(void) {
    const struct options *options = &process.options;
    return options->suppressions.count + options->only.count + options->skip.count != 0 ||
           options->baseline != NULL || process.selection == SELECTION_OUTSIDE;
}

// Asks the command as seldom as its answers allow.
static bool find_out_if_hidden(size_t number) {
    struct known_entry *known = entry_numbered(number);
    if (known->entry->count > known->hidden_up_to && !known->is_shown)
        known->hidden_up_to = known->entry->count - 1 + command_ask_how_often_hidden(number);
    known->is_shown = known->entry->count > known->hidden_up_to;
    return !known->is_shown;
}

struct sighting findings_add(struct finding_entry *finding) {
    const struct thread *thread = this_thread.own;
    finding->count = 1;
    finding->stack = thread->current_stack != NULL ? thread->current_stack->id : 0;
    finding->thread = thread->number;
    lock_acquire(&lock);
    if (entries_generation != record_generation()) {
        table_release(&numbers);
        array_release(&entries);
        entries_generation = record_generation();
    }
    bool is_first = numbers.count == 0;
    size_t old_count = entries.count;
    size_t number = add(finding);
    count++;
    if (is_first)
        announce(finding);
    if (entries.count > old_count && finding->detection != DETECTED_AT_END)
        listener_notify();
    bool is_hidden = number != 0 && options_act_on_findings(&process.options) &&
                     findings_may_be_hidden() && find_out_if_hidden(number);
    struct sighting sighting = {number, is_hidden, true};
    if (number != 0) {
        const struct known_entry *known = entry_numbered(number);
        sighting.is_first = known->entry->count == known->hidden_up_to + 1;
    }
    lock_release(&lock);
    return sighting;
}

uint64_t findings_count(void) {
    return count;
}

uint64_t findings_count_shown(void) {
    lock_acquire(&lock);
    uint64_t shown = count;
    bool may_be_hidden = findings_may_be_hidden() && entries_generation == record_generation();
    for (size_t number = 1; may_be_hidden && number <= entries.count; number++) {
        if (find_out_if_hidden(number))
            shown -= entry_numbered(number)->entry->count;
    }
    lock_release(&lock);
    return shown;
}

bool findings_were_dropped(void) {
    return were_dropped;
}

void findings_note_dropped(void) {
    were_dropped = true;
}

void findings_each_lock(lock_action *action) {
    action(&lock);
}
