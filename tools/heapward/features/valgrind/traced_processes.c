#include "features/valgrind/traced_processes.h"

#include "base/wildcards.h"

// What exec was given. Unlike the executable, that may be a script or a link.
static const char *launched_path(const struct process *process, const struct process *origin) {
    for (unsigned index = origin != NULL ? origin->launches->len : 0; index-- > 0;) {
        const struct launch_entry *launch = origin->launches->pdata[index];
        if (launch->process == process->id)
            return launch->path;
    }
    return process->executable;
}

static bool follows_exec(const struct process *process, const struct process *origin,
                         const struct settings *settings) {
    for (unsigned index = 1; index < process->arguments->len; index++) {
        if (any_wildcard_matches(settings->skipped_arguments, process->arguments->pdata[index]))
            return false;
    }
    return settings->trace_children &&
           !any_wildcard_matches(settings->skipped_programs, launched_path(process, origin));
}

// The image that the one at `position` came from, or NULL if that left no record. A fork's parent
// may have gone on to another program, or have ended, before the child began its record.
static const struct process *origin_of(const GPtrArray *processes, unsigned position) {
    const struct process *process = processes->pdata[position];
    const struct process *second_best = NULL;
    while (position-- > 0) {
        const struct process *earlier = processes->pdata[position];
        bool is_parent = earlier->id == process->start->parent;
        bool is_alike = g_str_equal(earlier->executable, process->executable);
        if (process->start->forked ? is_parent && is_alike : earlier->id == process->id)
            return earlier;
        if (second_best == NULL && (process->start->forked ? is_alike : is_parent))
            second_best = earlier;
    }
    return second_best;
}

GPtrArray *followed_processes(const GPtrArray *processes, const struct settings *settings) {
    GPtrArray *judged = g_ptr_array_new();
    g_autoptr(GHashTable) followed = g_hash_table_new(NULL, NULL);
    bool has_main = false;
    for (unsigned index = 0; index < processes->len; index++) {
        struct process *process = processes->pdata[index];
        bool is_first = !has_main && process->outcome->is_main;
        has_main |= is_first;
        bool is_fork = process->start->forked;
        const struct process *origin = origin_of(processes, index);
        if (!is_first && !is_fork && !follows_exec(process, origin, settings))
            continue;
        if (!is_first && origin != NULL && !g_hash_table_contains(followed, origin))
            continue;
        g_hash_table_add(followed, process);
        if (is_first || !is_fork || !settings->child_silent)
            g_ptr_array_insert(judged, is_first ? 0 : -1, process);
    }
    return judged;
}
