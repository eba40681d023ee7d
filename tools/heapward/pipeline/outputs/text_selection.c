#include "pipeline/outputs/text.h"
#include "support/project.h"
#include "support/words.h"

enum { SYSTEM_PROGRAMS_NAMED = 5, OTHER_PROGRAMS_NAMED = 20 };

// Without the prefix of a cross compiler's name, as in x86_64-linux-gnu-gcc-12.
static const char *short_name(const char *executable) {
    static const char system[] = "-linux-gnu-";
    const char *name = text_file_name(executable);
    const char *prefix_end = path_is_of_system(executable) ? strstr(name, system) : NULL;
    return prefix_end != NULL ? prefix_end + strlen(system) : name;
}

static void add_names(struct printer *printer, const GPtrArray *executables, unsigned limit) {
    for (unsigned index = 0; index < MIN(executables->len, limit); index++)
        printer_add(printer, STYLE_PLAIN, "%s%s", index > 0 ? ", " : "",
                    short_name(executables->pdata[index]));
    if (executables->len > limit)
        printer_add(printer, STYLE_PLAIN, " and %s more", GROUPED(executables->len - limit));
}

// Those that are not the system's come first and at length: one of them may be a test.
void text_add_unjudged(struct printer *printer, const struct report *report) {
    g_autoptr(GPtrArray) of_system = g_ptr_array_new();
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    for (unsigned index = 0; index < report->unjudged->len; index++) {
        const char *executable = g_array_index(report->unjudged, struct unjudged, index).executable;
        g_ptr_array_add(path_is_of_system(executable) ? of_system : others, (char *)executable);
    }
    if (report->unjudged->len == 0)
        return;
    printer_add(printer, STYLE_PLAIN, "heapward: not judged: ");
    add_names(printer, others, OTHER_PROGRAMS_NAMED);
    if (of_system->len > 0)
        printer_add(printer, STYLE_PLAIN, "%sthe system's ", others->len > 0 ? "; and " : "");
    add_names(printer, of_system, SYSTEM_PROGRAMS_NAMED);
    printer_end_line(printer);
}

static bool is_only_of_system(const struct finding *finding) {
    bool is_of_system = stack_users_frame(finding_main_stack(finding)) == NULL;
    for (unsigned index = 0; index < finding->processes->len; index++) {
        const struct process *process = finding->processes->pdata[index];
        is_of_system &= path_is_of_system(process->executable);
    }
    return is_of_system;
}

// Someone who runs a single program of the system means to check that one.
void text_add_project_hint(struct printer *printer, const struct report *report) {
    g_autoptr(GPtrArray) programs = g_ptr_array_new();
    unsigned count = 0;
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct finding *finding = report->findings->pdata[index];
        const struct process *first = finding->processes->pdata[0];
        if (first->selection != SELECTION_NONE || !is_only_of_system(finding))
            continue;
        count++;
        if (!g_ptr_array_find_with_equal_func(programs, first->executable, g_str_equal, NULL))
            g_ptr_array_add(programs, (char *)first->executable);
    }
    if (count == 0 || report->processes->len == 1 || report->unjudged->len > 0)
        return;
    printer_add(printer, STYLE_WARNING, "heapward: hint:");
    printer_add(printer, STYLE_PLAIN, " %s findings are in the system's programs (",
                count == report->findings->len ? "these" : "some of these");
    add_names(printer, programs, SYSTEM_PROGRAMS_NAMED);
    printer_add(printer, STYLE_PLAIN, "); --project judges only your own");
    printer_end_line(printer);
}
