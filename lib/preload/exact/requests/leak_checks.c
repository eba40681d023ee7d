#include "preload/exact/requests/leak_checks.h"

#include "block/unwritten/unwritten.h"
#include "os/table.h"
#include "preload/life/pause.h"
#include "preload/report/entries.h"
#include "preload/report/leak_entries.h"
#include "preload/report/listener.h"
#include "preload/state/process.h"

#include <string.h>

enum { LOST_CLASSES = 1 << LEAK_DEFINITE | 1 << LEAK_INDIRECT | 1 << LEAK_POSSIBLE };

// These change only in a pause.
static struct amount last_totals[LEAK_CLASS_COUNT];
static struct array last_groups;
static uint64_t error_count;

static enum leak_listing listing_of(const struct client_request *request) {
    enum { FULL, ONLY_GROWN = 1, ONLY_CHANGED = 2 };
    if (request->arguments[0] != FULL)
        return LISTING_NONE;
    if (request->arguments[1] == ONLY_CHANGED)
        return LISTING_CHANGED;
    // Later headers can ask for only the new blocks, which are among those of the grown groups.
    return request->arguments[1] >= ONLY_GROWN ? LISTING_GROWN : LISTING_ALL;
}

static bool is_listed(const struct interim_leak_entry *entry, enum leak_listing listing) {
    uint64_t bytes = entry->leak.own.bytes + entry->leak.held.bytes;
    uint64_t earlier_bytes = entry->earlier_own.bytes + entry->earlier_held.bytes;
    if (listing == LISTING_GROWN)
        return bytes > earlier_bytes || entry->leak.own.blocks > entry->earlier_own.blocks;
    if (listing == LISTING_CHANGED)
        return bytes != earlier_bytes || entry->leak.own.blocks != entry->earlier_own.blocks;
    return listing == LISTING_ALL && entry->leak.own.blocks != 0;
}

static void record_group(const struct leak_entry *group, const struct leak_entry *earlier,
                         enum leak_listing listing) {
    struct interim_leak_entry entry = {*group, earlier->own, earlier->held};
    if (!is_listed(&entry, listing))
        return;
    record_stack(group->stack);
    record_stack(group->holder);
    record_copy(ENTRY_INTERIM_LEAK, &entry, sizeof entry);
    error_count += group->leak_class == LEAK_DEFINITE || group->leak_class == LEAK_POSSIBLE;
}

static uint64_t key_of(const struct leak_entry *group) {
    return leak_group_key(group->leak_class, group->stack, group->holder);
}

static void record_groups(const struct array *groups, enum leak_listing listing) {
    static const struct leak_entry none;
    const struct leak_entry *now = groups->items;
    const struct leak_entry *before = last_groups.items;
    struct table unmatched = {0}; // the numbers of earlier groups, from 1
    for (size_t index = 0; index < last_groups.count; index++) {
        uint64_t *number = table_slot(&unmatched, key_of(&before[index]));
        if (number != NULL)
            *number = index + 1;
    }
    for (size_t index = 0; index < groups->count; index++) {
        uint64_t number = table_value(&unmatched, key_of(&now[index]));
        record_group(&now[index], number != 0 ? &before[number - 1] : &none, listing);
        if (number != 0)
            table_clear(&unmatched, key_of(&now[index]));
    }
    for (size_t index = 0; index < last_groups.count; index++) {
        struct leak_entry gone = {.leak_class = before[index].leak_class,
                                  .stack = before[index].stack,
                                  .holder = before[index].holder};
        if (table_value(&unmatched, key_of(&gone)) != 0)
            record_group(&gone, &before[index], listing);
    }
    table_release(&unmatched);
}

static void record_check(struct leak_scan *scan, enum leak_listing listing) {
    struct leak_check_entry check = {.listing = listing};
    memcpy(check.leaks, scan->totals, sizeof check.leaks);
    memcpy(check.earlier_leaks, last_totals, sizeof check.earlier_leaks);
    record_groups(&scan->groups, listing);
    record_copy(ENTRY_LEAK_CHECK, &check, sizeof check);

    memcpy(last_totals, scan->totals, sizeof last_totals);
    array_release(&last_groups);
    last_groups = scan->groups;
}

void answer_leak_check(struct client_request *request) {
    struct pause pause;
    pause_begin(&pause);
    pause_root_at_caller(&pause, (struct range){0, 0});
    // The red zone has dead frames, unless the function keeps its own variables there.
    pause.sources.caller.registers.exact = (uintptr_t)(request->arguments - 1) < request->call.sp;
    struct leak_scan scan = {.sources = &pause.sources,
                             .is_exempt = block_is_inherited,
                             .listed_classes = process.options.leaks | LOST_CLASSES};
    const char *failure = leaks_scan(&scan);
    if (failure == NULL) {
        record_check(&scan, listing_of(request));
    } else {
        record_failed_scan(failure);
        array_release(&scan.groups);
    }
    listener_notify();
    pause_end(&pause);
}

static void store_counts(const struct client_request *request,
                         const uint64_t counts[LEAK_CLASS_COUNT]) {
    const uint64_t suppressed = 0; // only the command knows the rules
    const uint64_t results[] = {counts[LEAK_DEFINITE] + counts[LEAK_INDIRECT],
                                counts[LEAK_POSSIBLE], counts[LEAK_REACHABLE], suppressed};
    for (size_t index = 0; index < COUNT_OF(results); index++) {
        *(any_word *)request->arguments[index] = results[index];
        unwritten_note_write(range_from(request->arguments[index], sizeof *results));
    }
}

void answer_count_leaked_bytes(struct client_request *request) {
    uint64_t counts[LEAK_CLASS_COUNT];
    for (size_t leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++)
        counts[leak_class] = last_totals[leak_class].bytes;
    store_counts(request, counts);
}

void answer_count_leaked_blocks(struct client_request *request) {
    uint64_t counts[LEAK_CLASS_COUNT];
    for (size_t leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++)
        counts[leak_class] = last_totals[leak_class].blocks;
    store_counts(request, counts);
}

uint64_t leak_checks_error_count(void) {
    return error_count;
}
