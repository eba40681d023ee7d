#include "features/valgrind/requests.h"

// Of one process.
struct tally {
    unsigned printed;
    uint64_t errors;
};

struct requests {
    const struct reviewer *reviewer;
    struct reports *reports;
    GHashTable *tallies; // by image_name()
};

struct requests *requests_new(const struct reviewer *reviewer, struct reports *reports) {
    struct requests requests = {reviewer, reports,
                                g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    return g_memdup2(&requests, sizeof requests);
}

void requests_free(struct requests *requests) {
    g_hash_table_unref(requests->tallies);
    g_free(requests);
}

// As struct reviewer has them.
static GHashTable *earlier_leaks(const struct process *check, struct resolver *resolver) {
    GHashTable *by_site = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    for (unsigned index = 0; index < check->leaks->len; index++) {
        const struct interim_leak_entry *group = check->leaks->pdata[index];
        void *site = (void *)resolver_stack(resolver, check, group->leak.stack);
        if (!g_hash_table_contains(by_site, site))
            g_hash_table_insert(by_site, site, g_new0(struct earlier_leak, LEAK_CLASS_COUNT));
        struct earlier_leak *classes = g_hash_table_lookup(by_site, site);
        add_amount(&classes[group->leak.leak_class].own, group->earlier_own);
        add_amount(&classes[group->leak.leak_class].held, group->earlier_held);
    }
    return by_site;
}

// A check is reviewed as if the process had ended there, without errors. Returns its errors.
static uint64_t print_check(const struct requests *requests, const struct process *process,
                            const struct leak_check_entry *entry, GPtrArray *groups) {
    g_autoptr(GPtrArray) nothing = g_ptr_array_new();
    struct end_entry end = {.leaks_scanned = true};
    memcpy(end.leaks, entry->leaks, sizeof end.leaks);
    struct process check = *process;
    check.end = &end;
    check.leaks = groups;
    check.findings = check.crashes = nothing;

    struct settings settings = *requests->reviewer->settings;
    settings.leak_check = entry->listing == LISTING_NONE ? LEAK_CHECK_SUMMARY : LEAK_CHECK_FULL;
    settings.libc_freeres = settings.cxx_freeres = false;
    struct reviewer reviewer = *requests->reviewer;
    g_autoptr(GHashTable) earlier =
        entry->listing >= LISTING_GROWN ? earlier_leaks(&check, reviewer.resolver) : NULL;
    reviewer.settings = &settings;
    reviewer.earlier = earlier;

    struct review review = review_of(&check, &reviewer);
    reports_add_leak_check(requests->reports, &review, entry);
    uint64_t errors = review.errors;
    review_clear(&review);
    return errors;
}

static struct tally *tally_of(struct requests *requests, const struct process *process) {
    g_autofree char *name = image_name(process);
    if (!g_hash_table_contains(requests->tallies, name))
        g_hash_table_insert(requests->tallies, g_strdup(name), g_new0(struct tally, 1));
    return g_hash_table_lookup(requests->tallies, name);
}

static void print_message(const struct requests *requests, const struct process *process,
                          const struct message_entry *message) {
    reports_add_message(requests->reports, process, message,
                        resolver_stack(requests->reviewer->resolver, process, message->stack));
}

uint64_t requests_print(struct requests *requests, const struct process *process) {
    struct tally *tally = tally_of(requests, process);
    g_autoptr(GPtrArray) groups = g_ptr_array_new();
    unsigned seen = 0;
    for (unsigned index = 0; index < process->entries->len; index++) {
        void *entry = process->entries->pdata[index];
        uint32_t type = ((const struct entry *)entry)->type;
        if (type == ENTRY_INTERIM_LEAK)
            g_ptr_array_add(groups, entry);
        if (type == ENTRY_MESSAGE && ++seen > tally->printed)
            print_message(requests, process, entry);
        if (type != ENTRY_LEAK_CHECK)
            continue;
        if (++seen > tally->printed)
            add_count(&tally->errors, print_check(requests, process, entry, groups));
        g_ptr_array_set_size(groups, 0);
    }
    tally->printed = seen;
    return tally->errors;
}
