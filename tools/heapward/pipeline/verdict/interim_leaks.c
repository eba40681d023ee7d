#include "pipeline/verdict/interim_leaks.h"

static unsigned hash_group(const void *pointer) {
    const struct leak_entry *group = pointer;
    uint64_t hash = hash_combine(hash_combine(group->leak_class, group->stack), group->holder);
    return (unsigned)(hash >> 32);
}

static gboolean groups_equal(const void *left, const void *right) {
    const struct leak_entry *one = left;
    const struct leak_entry *other = right;
    return one->leak_class == other->leak_class && one->stack == other->stack &&
           one->holder == other->holder;
}

// A set of the largest entry of each group that was lost.
static GHashTable *largest_interim_leaks(const struct process *process) {
    GHashTable *largest = g_hash_table_new(hash_group, groups_equal);
    for (unsigned index = 0; index < process->interim_leaks->len; index++) {
        struct leak_entry *group = process->interim_leaks->pdata[index];
        const struct leak_entry *other = g_hash_table_lookup(largest, group);
        if (group->leak_class != LEAK_REACHABLE && group->own.blocks != 0 &&
            (other == NULL || group->own.bytes > other->own.bytes))
            g_hash_table_add(largest, group);
    }
    return largest;
}

GPtrArray *leaks_with_interim_ones(const struct process *process) {
    GPtrArray *leaks = g_ptr_array_new();
    g_autoptr(GHashTable) interim = largest_interim_leaks(process);
    for (unsigned index = 0; index < process->leaks->len; index++) {
        struct leak_entry *last = process->leaks->pdata[index];
        struct leak_entry *earlier = g_hash_table_lookup(interim, last);
        g_hash_table_remove(interim, last);
        g_ptr_array_add(leaks,
                        earlier != NULL && earlier->own.bytes > last->own.bytes ? earlier : last);
    }
    for (unsigned index = 0; index < process->interim_leaks->len; index++) {
        struct leak_entry *group = process->interim_leaks->pdata[index];
        if (g_hash_table_lookup(interim, group) == group)
            g_ptr_array_add(leaks, group);
    }
    return leaks;
}
