#include "exact/cache/fragments.h"

#include "exact/cache/targets.h"
#include "os/cpu.h"
#include "os/table.h"

static struct table entry_points = {.keeps_mappings = true};
static struct fragment *newest;

static uint64_t key_of(uintptr_t pc, enum entry_kind kind) {
    return pc | (uint64_t)(kind + 1) << ADDRESS_BITS;
}

struct entry_point *entry_point_at(uintptr_t pc, enum entry_kind kind) {
    return pc <= ADDRESS_MASK ? (struct entry_point *)table_value(&entry_points, key_of(pc, kind))
                              : NULL;
}

struct fragment *fragment_new(struct range source, bool verifies_source) {
    struct fragment *fragment = cache_allocate(sizeof *fragment);
    *fragment = (struct fragment){source, verifies_source, .older = newest};
    newest = fragment;
    return fragment;
}

void fragment_add_entry(struct fragment *fragment, uintptr_t pc, enum entry_kind kind,
                        const uint8_t *code) {
    if (entry_point_at(pc, kind) != NULL)
        return;
    struct entry_point *entry = cache_allocate(sizeof *entry);
    *entry = (struct entry_point){pc, (uint32_t)low_address(code), kind, NULL, fragment->entries};
    fragment->entries = entry;
}

bool fragment_publish(struct fragment *fragment) {
    for (struct entry_point *entry = fragment->entries; entry != NULL;
         entry = entry->next_in_fragment) {
        uint64_t *slot = table_slot(&entry_points, key_of(entry->pc, entry->kind));
        if (slot == NULL)
            return false;
        *slot = (uintptr_t)entry;
        // A landing that may never be used must not get in the way of one that is.
        if (entry->kind == ENTRY_LANDING && !targets_have_chain_for(entry->pc))
            targets_add(entry->pc, code_of(entry));
    }
    return true;
}

void link_exit(struct cache_exit *exit, struct entry_point *entry) {
    // Two threads may have taken the exit at once.
    if (jump_target(exit->site) != stub_of(exit))
        return;
    exit->next_to_same_entry = entry->linked;
    entry->linked = exit;
    jump_set_target(exit->site, code_of(entry));
}

void fragment_withdraw(struct fragment *fragment) {
    for (struct entry_point *entry = fragment->entries; entry != NULL;
         entry = entry->next_in_fragment) {
        if (entry_point_at(entry->pc, entry->kind) == entry)
            table_clear(&entry_points, key_of(entry->pc, entry->kind));
        if (entry->kind == ENTRY_LANDING)
            targets_drop_chain_for(entry->pc);
        for (struct cache_exit *exit = entry->linked; exit != NULL; exit = exit->next_to_same_entry)
            jump_set_target(exit->site, stub_of(exit));
    }
    fragment->entries = NULL;
}

static void withdraw_or_suspend(struct range range, bool spares_verifying_ones, bool suspends) {
    for (struct fragment **link = &newest, *fragment; (fragment = *link) != NULL;) {
        bool meets = ranges_meet(fragment->source, range);
        if (meets && spares_verifying_ones && fragment->verifies_source)
            fragment->is_suspended = suspends;
        else if (meets)
            fragment_withdraw(fragment);
        if (fragment->entries == NULL)
            *link = fragment->older;
        else
            link = &fragment->older;
    }
}

void fragments_withdraw(struct range range) {
    withdraw_or_suspend(range, false, false);
}

void fragments_change_protection(struct range range, bool is_executable) {
    withdraw_or_suspend(range, true, !is_executable);
}

void fragments_withdraw_all(void) {
    fragments_withdraw((struct range){0, UINTPTR_MAX});
}
