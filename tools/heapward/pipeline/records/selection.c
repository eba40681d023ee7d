#include "pipeline/records/selection.h"

#include "format/selection.h"

#include <fnmatch.h>

bool path_matches(const char *pattern, const char *path) {
    return path_matches_by(fnmatch, pattern, path);
}

static bool file_lies_in(const char *path, const struct option_list *folders) {
    g_autofree char *real = realpath(path, NULL);
    for (size_t index = 0; index < folders->count; index++) {
        if (path_lies_in(real != NULL ? real : path, folders->items[index]))
            return true;
    }
    return false;
}

// For a process that has no word of the library's on it. A record names only those libraries that a
// stack passes through.
static bool seems_in_project(const struct process *process, const struct option_list *project) {
    bool is_inside = *process->executable == '\0' || file_lies_in(process->executable, project);
    GHashTableIter modules;
    g_hash_table_iter_init(&modules, process->modules);
    for (void *module = NULL; !is_inside && g_hash_table_iter_next(&modules, NULL, &module);)
        is_inside = file_lies_in(((const struct module_entry *)module)->path, project);
    return is_inside;
}

static bool is_in_project(const struct process *process, const struct option_list *project) {
    if (process->selection == SELECTION_NONE)
        return project->count == 0 || seems_in_project(process, project);
    return process->selection == SELECTION_IN_PROJECT || process->selection == SELECTION_MISSED;
}

bool process_fits_patterns(const struct process *process, const struct options *options) {
    const char *first_argument = process->arguments->len > 0 ? process->arguments->pdata[0] : NULL;
    return patterns_admit(fnmatch, options, process->executable, first_argument);
}

bool process_is_selected(const struct process *process, const struct options *options) {
    if (*process->executable == '\0')
        return true;
    return is_in_project(process, &options->project) && process_fits_patterns(process, options);
}

void processes_place_in_project(const GPtrArray *processes, const struct options *options) {
    for (unsigned index = 0; options->project.count > 0 && index < processes->len; index++) {
        struct process *process = processes->pdata[index];
        if (process->selection != SELECTION_NONE)
            continue;
        bool is_inside = seems_in_project(process, &options->project);
        struct selection_entry entry = {.selection =
                                            is_inside ? SELECTION_IN_PROJECT : SELECTION_OUTSIDE};
        process_compose(process, ENTRY_SELECTION, &entry, sizeof entry, NULL, 0);
    }
}
