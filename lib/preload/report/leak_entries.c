#include "preload/report/leak_entries.h"

#include "base/text.h"
#include "preload/report/command.h"
#include "preload/report/entries.h"
#include "preload/report/findings.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"
#include "preload/state/thread.h"

static uint32_t leaks_recorded_in; // a generation of the record
static bool had_rules;

static struct entry *record_group(const struct leak_entry *group,
                                  const struct program_rules *rules) {
    record_program_rules(rules);
    record_stack(group->stack);
    record_stack(group->holder);
    return record_copy(ENTRY_LEAK, group, sizeof *group);
}

void record_failed_scan(const char *failure) {
    char buffer[128];
    struct text text = TEXT_IN(buffer);
    text_format(&text, "the leak scan could not be done safely: %s", failure);
    record_notice(NOTICE_INCOMPLETE, buffer);
}

void record_leaks(const struct root_sources *sources, const struct program_rules *rules,
                  struct end_entry *end) {
    struct leak_scan scan = {.sources = sources,
                             .is_exempt = block_is_inherited,
                             .exempts_only_inherited = true,
                             .listed_classes = process.options.leaks};
    const char *failure = leaks_scan(&scan);
    const struct leak_entry *groups = scan.groups.items;
    for (size_t index = 0; failure == NULL && index < scan.groups.count; index++) {
        record_group(&groups[index], rules);
        leaks_recorded_in = record_generation();
    }
    had_rules = program_has_rules(rules);
    for (size_t leak_class = 0; failure == NULL && leak_class < LEAK_CLASS_COUNT; leak_class++)
        end->leaks[leak_class] = scan.totals[leak_class];
    end->leaks_scanned = failure == NULL;
    array_release(&scan.groups);
    if (failure != NULL)
        record_failed_scan(failure);
}

bool recorded_leaks_count(void) {
    return leaks_recorded_in == record_generation() &&
           (!(had_rules || findings_may_be_hidden()) || command_ask_how_often_hidden(0) == 0);
}

bool leaks_would_count(const struct array *groups, const struct program_rules *rules) {
    size_t size = groups->count * sizeof(struct entry *);
    struct entry **written = memory_map_internal(size);
    if (written == NULL)
        return true;
    for (size_t index = 0; index < groups->count; index++)
        written[index] = record_group((const struct leak_entry *)groups->items + index, rules);
    bool counts = command_ask_how_often_hidden(0) == 0;
    for (size_t index = 0; index < groups->count && written[index] != NULL; index++)
        record_finish(written[index], ENTRY_UNFINISHED);
    memory_unmap_internal(written, size);
    return counts;
}
