#include "pipeline/launch/process_tree.h"

#include "format/environment.h"
#include "pipeline/launch/diagnosis.h"

#include <errno.h>
#include <signal.h>

// The newest image of each process id.
static GHashTable *newest_by_id(const GPtrArray *processes) {
    GHashTable *newest = g_hash_table_new(g_int_hash, g_int_equal);
    for (unsigned index = 0; index < processes->len; index++) {
        struct process *process = processes->pdata[index];
        const struct process *rival = g_hash_table_lookup(newest, &process->id);
        if (rival == NULL || rival->start->started <= process->start->started)
            g_hash_table_insert(newest, &process->id, process);
    }
    return newest;
}

// The main process may have ended before the library started in it, and its status then says how.
static bool ended_early(const struct launch_facts *facts) {
    unsigned value = facts->main_value;
    return facts->main_fate == FATE_SIGNALLED ||
           (facts->main_fate == FATE_EXITED &&
            (value == EXIT_CANNOT_RUN || value == EXIT_NOT_FOUND));
}

static void add_unchecked(GPtrArray *processes, const struct launch_facts *facts, uint32_t id,
                          uint32_t parent, uint64_t time, const char *path) {
    struct diagnosis diagnosis = diagnose(path);
    if (!facts->has_whole_tree && (diagnosis.reason == NULL || diagnosis.is_harmless))
        return;
    struct process *process = process_invent(processes, id, parent, time, path);
    if (diagnosis.reason != NULL) {
        process_add_notice(process, NOTICE_NOT_CHECKED, diagnosis.reason);
    } else if (id != facts->main_id || !ended_early(facts)) {
        process_add_notice(process, NOTICE_NOT_CHECKED, LEFT_NO_RECORD);
    } else if (facts->main_fate == FATE_EXITED) {
        process_add_notice(process, NOTICE_NOT_CHECKED, "the loader could not start it");
        process_set_outcome(process, true, FATE_NOT_STARTED, facts->main_value);
    }
}

static void account_for_launches(GPtrArray *processes, const struct launch_facts *facts) {
    g_autoptr(GHashTable) newest = newest_by_id(processes);
    for (unsigned index = 0, count = processes->len; index < count; index++) {
        const struct process *process = processes->pdata[index];
        for (unsigned each = 0; process->outcome == NULL && each < process->launches->len; each++) {
            const struct launch_entry *launch = process->launches->pdata[each];
            const struct process *image = g_hash_table_lookup(newest, &launch->process);
            uint32_t parent = launch->process == process->id ? process->start->parent : process->id;
            if (launch->process != 0 && (image == NULL || image->start->started < launch->time))
                add_unchecked(processes, facts, launch->process, parent, launch->time,
                              launch->path);
        }
    }
    if (facts->main_path != NULL && !g_hash_table_contains(newest, &facts->main_id))
        add_unchecked(processes, facts, facts->main_id, 0, facts->main_started, facts->main_path);
}

static bool is_running(uint32_t id) {
    return id > 0 && id <= INT_MAX && (kill((pid_t)id, 0) == 0 || errno == EPERM);
}

static void give_outcome(struct process *process, GHashTable *newest,
                         const struct launch_facts *facts) {
    bool is_main = facts->main_id != 0 ? process->id == facts->main_id
                                       : !g_hash_table_contains(newest, &process->start->parent);
    if (g_hash_table_lookup(newest, &process->id) != process)
        process_set_outcome(process, is_main, FATE_REPLACED, 0);
    else if (is_main)
        process_set_outcome(process, true, facts->main_fate, facts->main_value);
    else if (facts->may_still_run && is_running(process->id))
        process_set_outcome(process, false, FATE_RUNNING, 0);
    else
        process_set_outcome(process, false, FATE_UNKNOWN, 0);
}

static int compare_starts(const void *left, const void *right) {
    uint64_t one = (*(struct process *const *)left)->start->started;
    uint64_t other = (*(struct process *const *)right)->start->started;
    return (one > other) - (one < other);
}

void complete_process_tree(GPtrArray *processes, const struct launch_facts *facts) {
    account_for_launches(processes, facts);
    g_ptr_array_sort(processes, compare_starts);
    g_autoptr(GHashTable) newest = newest_by_id(processes);
    for (unsigned index = 0; index < processes->len; index++) {
        struct process *process = processes->pdata[index];
        if (process->outcome == NULL)
            give_outcome(process, newest, facts);
    }
}
