#include "pipeline/verdict/unjudged.h"

#include "pipeline/records/selection.h"
#include "support/project.h"
#include "support/words.h"

// What a process outside the project could not follow, such as a child in a sandbox, may well have
// been of the project.
static void note_lost_children(struct report *report, const struct process *process) {
    for (unsigned index = 0; index < process->notices->len; index++) {
        const struct notice_entry *notice = process->notices->pdata[index];
        if (notice->level == NOTICE_INCOMPLETE)
            report_note(report, NOTE_NOT_CHECKED, process,
                        "may have hidden a program of the project: %s", notice->text);
    }
}

static bool may_be_a_test(const struct process *process, const struct options *options) {
    return process->selection != SELECTION_LEFT_OUT && process_fits_patterns(process, options) &&
           !path_is_of_system(process->executable);
}

void unjudged_add(struct report *report, const struct process *process,
                  const struct options *options) {
    if (process->selection == SELECTION_OUTSIDE || process->selection == SELECTION_OUTSIDE_NATIVE)
        note_lost_children(report, process);
    for (unsigned index = 0; index < report->unjudged->len; index++) {
        struct unjudged *program = &g_array_index(report->unjudged, struct unjudged, index);
        if (g_str_equal(program->executable, process->executable)) {
            program->processes++;
            return;
        }
    }
    struct unjudged program = {process->executable, 1, may_be_a_test(process, options)};
    g_array_append_val(report->unjudged, program);
}

void note_unjudged(struct report *report) {
    const char *first = NULL;
    unsigned count = 0;
    for (unsigned index = 0; index < report->unjudged->len; index++) {
        const struct unjudged *program = &g_array_index(report->unjudged, struct unjudged, index);
        if (program->may_be_a_test && count++ == 0)
            first = program->executable;
    }
    // If nothing was judged, a graver note says so.
    if (count == 0 || report->processes->len == 0)
        return;
    g_autofree char *subject =
        count == 1 ? g_strdup_printf("%s lies", first)
                   : g_strdup_printf("%s and %s lie", first, COUNTED(count - 1, "more program"));
    report_note(report, NOTE_WARNING, NULL,
                "%s outside the project; add --project=FOLDER for a test, or --skip for a tool",
                subject);
}
