#include "pipeline/verdict/unjudged.h"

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

void unjudged_add(struct report *report, const struct process *process) {
    if (process->selection == SELECTION_OUTSIDE || process->selection == SELECTION_OUTSIDE_NATIVE)
        note_lost_children(report, process);
    for (unsigned index = 0; index < report->unjudged->len; index++) {
        struct unjudged *program = &g_array_index(report->unjudged, struct unjudged, index);
        if (g_str_equal(program->executable, process->executable)) {
            program->processes++;
            return;
        }
    }
    struct unjudged program = {process->executable, 1};
    g_array_append_val(report->unjudged, program);
}
