#include "pipeline/verdict/completeness.h"

#include "format/names.h"
#include "support/words.h"

// A child may have been killed before it could begin, which is no fault of the run.
static bool is_uncheckable_part_of_project(const struct process *process,
                                           const struct notice_entry *notice) {
    return process->selection == SELECTION_IN_PROJECT && !g_str_equal(notice->text, LEFT_NO_RECORD);
}

static void note_notice(struct report *report, const struct process *process,
                        const struct notice_entry *notice) {
    const struct outcome_entry *outcome = process->outcome;
    if (notice->level == NOTICE_WARNING)
        report_note(report, NOTE_WARNING, process, "had a warning: %s", notice->text);
    else if (notice->level == NOTICE_INCOMPLETE)
        report_note(report, NOTE_NOT_CHECKED, process, "was not fully checked: %s", notice->text);
    else if (outcome->fate == FATE_NOT_STARTED)
        report_note(report, NOTE_CUT_SHORT, process, "cannot be run: %s", notice->text);
    else if (!outcome->is_main && is_uncheckable_part_of_project(process, notice))
        report_note(report, NOTE_NOT_CHECKED, process, "was not checked: %s; --skip leaves it out",
                    notice->text);
    else
        report_note(report, outcome->is_main ? NOTE_NOT_CHECKED : NOTE_WARNING, process,
                    "was not checked: %s", notice->text);
}

static void note_missing_end(struct report *report, const struct process *process) {
    const struct outcome_entry *outcome = process->outcome;
    enum note_level level = outcome->is_main ? NOTE_NOT_CHECKED : NOTE_WARNING;
    const char *consequence = "so its final checks did not run";
    switch (outcome->fate) {
    case FATE_RUNNING:
        report_note(report, level, process, "is still running, %s; --linger waits longer",
                    consequence);
        break;
    case FATE_SIGNALLED:
        report_note(report, MIN(level, NOTE_CUT_SHORT), process, "was killed by %s, %s",
                    SIGNAL_NAME(outcome->value), consequence);
        break;
    case FATE_REPLACED:
        report_note(report, NOTE_WARNING, process, "called exec behind the C library's back, %s",
                    consequence);
        break;
    case FATE_EXITED:
        report_note(report, level, process, "exited behind the C library's back, %s", consequence);
        break;
    default:
        report_note(report, level, process, "was killed or left by a raw system call, %s",
                    consequence);
    }
}

// A class that is asked for but was not listed may hide findings, unless the scan found it empty.
static void note_unlisted_leaks(struct report *report, const struct process *process) {
    const struct end_entry *end = process->end;
    unsigned unlisted = report->judged_leaks & ~process->start->listed_leaks;
    bool was_due_a_scan = end->ending == ENDING_EXIT || end->ending == ENDING_SIGNAL;
    for (unsigned leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++) {
        bool may_hide = end->leaks_scanned ? end->leaks[leak_class].blocks > 0 : was_due_a_scan;
        if ((unlisted >> leak_class & 1) && may_hide)
            report_note(report, NOTE_NOT_CHECKED, process,
                        "was recorded without its %s leaks; give the run the same --leaks",
                        leak_class_name(leak_class));
    }
}

static void note_process(struct report *report, const struct process *process) {
    for (unsigned index = 0; index < process->notices->len; index++)
        note_notice(report, process, process->notices->pdata[index]);
    if (process->selection == SELECTION_MISSED)
        report_note(report, NOTE_NOT_CHECKED, process, "was not checked: " LOADED_TOO_LATE);
    if (!process_was_checked(process))
        return;
    if (!process_has_ended(process)) {
        if (process_notice(process, NOTICE_INCOMPLETE) == NULL)
            note_missing_end(report, process);
        return;
    }
    note_unlisted_leaks(report, process);
    if (report->exactness != EXACT_NONE && process_exactness(process) == EXACT_NONE)
        report_note(report, NOTE_WARNING, process, "was run without --exact");
}

static void note_empty_project(struct report *report, const struct option_list *folders) {
    g_autoptr(GString) names = g_string_new(folders->items[0]);
    for (size_t index = 1; index < folders->count; index++)
        g_string_append_printf(names, " or %s", folders->items[index]);
    report_note(report, NOTE_NOT_CHECKED, NULL,
                "no program to judge: none lies in %s or loaded a library from there; "
                "--project=FOLDER names the folder of the build",
                names->str);
}

static void note_empty_selection(struct report *report, const struct options *options) {
    if (options->only.count + options->skip.count > 0)
        report_note(report, NOTE_NOT_CHECKED, NULL, "--only and --skip leave no program to judge");
    else if (options->project.count > 0)
        note_empty_project(report, &options->project);
    else
        report_note(report, NOTE_NOT_CHECKED, NULL, "the run left no program to judge");
}

void note_completeness(struct report *report, const struct options *options) {
    for (unsigned index = 0; index < report->processes->len; index++)
        note_process(report, report->processes->pdata[index]);
    if (report->processes->len == 0)
        note_empty_selection(report, options);
    else if (report->checked_processes == 0 && report_verdict(report) == VERDICT_CLEAN)
        report_note(report, NOTE_NOT_CHECKED, NULL, "none of the judged programs was checked");
}
