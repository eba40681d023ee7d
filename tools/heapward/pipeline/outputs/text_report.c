#include "format/environment.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/outputs/text.h"
#include "pipeline/outputs/trials.h"
#include "pipeline/suppressions/writer.h"
#include "support/words.h"

struct tally {
    uint64_t errors;
    struct amount lost;
    struct amount reachable;
};

static struct tally tally_of(const struct report *report) {
    struct tally tally = {0};
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct finding *finding = report->findings->pdata[index];
        if (finding->type == TYPE_ERROR)
            tally.errors++;
        else if (finding->leak.leak_class == LEAK_REACHABLE)
            add_amount(&tally.reachable, finding->leak.own);
        else
            add_amount(&tally.lost, finding->leak.own);
    }
    return tally;
}

static void add_bytes(GString *out, const char *lead, struct amount amount, const char *state) {
    g_string_append_printf(out, "%s%s %s in %s", lead, COUNTED(amount.bytes, "byte"), state,
                           COUNTED(amount.blocks, "block"));
}

static void add_errors(GString *out, const struct report *report, uint64_t errors) {
    g_string_append(out, errors > 0 ? COUNTED(errors, "error") : "no errors");
    if (errors < 2)
        return;
    g_autoptr(GPtrArray) groups = groups_of(report);
    unsigned count = 0;
    for (unsigned index = 0; index < groups->len; index++)
        count += ((const struct group *)groups->pdata[index])->shown->type == TYPE_ERROR;
    if (count < errors)
        g_string_append_printf(out, " in %s", COUNTED(count, "group"));
}

static void add_outcome(GString *out, const struct report *report) {
    struct tally tally = tally_of(report);
    bool has_leaks = tally.lost.blocks > 0 || tally.reachable.blocks > 0;
    bool has_known = report->is_compared && report->baseline->len > 0;
    if (has_known && report->findings->len == 0)
        g_string_append(out, "no new findings");
    else if (tally.errors > 0 || !has_leaks)
        add_errors(out, report, tally.errors);
    if (tally.lost.blocks > 0)
        add_bytes(out, out->len > 0 ? " and " : "", tally.lost, "lost");
    if (tally.reachable.blocks > 0)
        add_bytes(out, out->len > 0 ? " and " : "", tally.reachable, "still reachable");
    if (!has_leaks && !has_known && report->leaks_scanned &&
        report->leaks[LEAK_DEFINITE].blocks == 0)
        g_string_append(out, " and no leaks");
    if (report->trials == NULL)
        g_string_append_printf(out, ", in %s", COUNTED(report->checked_processes, "process"));
}

// Mentions the lost blocks of the classes that --leaks does not count as findings.
static void add_unjudged(GString *out, const struct report *report) {
    static const char *const states[] = {[LEAK_DEFINITE] = "definitely lost",
                                         [LEAK_INDIRECT] = "indirectly lost",
                                         [LEAK_POSSIBLE] = "possibly lost"};
    for (unsigned leak_class = 0; leak_class < COUNT_OF(states); leak_class++) {
        if (report->leaks[leak_class].blocks > 0 && !(report->judged_leaks >> leak_class & 1))
            add_bytes(out, "; --leaks leaves out ", report->leaks[leak_class], states[leak_class]);
    }
}

// Rounded down, so that 100% means all.
static void add_share(GString *out, uint64_t part, uint64_t whole, const char *noun) {
    unsigned percent =
        part >= whole ? 100 : MIN((unsigned)(100.0 * (double)part / (double)whole), 99);
    if (percent == 0 && part > 0)
        g_string_append(out, "under 1%");
    else
        g_string_append_printf(out, "%u%%", percent);
    g_string_append_printf(out, " of %s", COUNTED(whole, noun));
}

// The warnings above the summary name the processes that fall short.
static void add_exactness(GString *out, const struct report *report) {
    unsigned whole = report->exact_processes;
    if (report->exactness == EXACT_ALL)
        g_string_append(out, "; checked every load and store");
    else if (whole > 0 && report->trials == NULL)
        g_string_append_printf(out, "; checked every load and store in only %s of %s",
                               GROUPED(whole), COUNTED(report->processes->len, "process"));
    else if (report->exactness == EXACT_PARTLY)
        g_string_append(out, "; did not check every load and store");
}

static void add_coverage(GString *out, const struct report *report) {
    const struct coverage *coverage = &report->coverage;
    add_exactness(out, report);
    if (coverage->blocks == 0 || report->exactness != EXACT_NONE)
        return;
    g_string_append(out, "; " DEFAULT_MODE_CAVEAT " (guard pages on ");
    add_share(out, coverage->guarded_blocks, coverage->blocks, "block");
    g_string_append(out, ")");
}

void text_add_summary(struct printer *printer, const struct report *report) {
    static const enum style styles[] = {[VERDICT_CLEAN] = STYLE_GOOD,
                                        [VERDICT_FINDINGS] = STYLE_BAD,
                                        [VERDICT_NOT_CHECKED] = STYLE_WARNING};
    enum verdict verdict = report_verdict(report);
    g_autoptr(GString) outcome = g_string_new(NULL);
    g_autoptr(GString) details = g_string_new(NULL);
    if (verdict == VERDICT_NOT_CHECKED) {
        g_string_append(outcome, "not checked: nothing was found, but the checks are incomplete");
    } else {
        add_outcome(outcome, report);
        add_unjudged(details, report);
        add_coverage(details, report);
    }
    if (report->trials != NULL)
        add_trial_counts(g_string_append(details, "; "), report->trials);
    printer_add(printer, styles[verdict], "heapward: %s", outcome->str);
    printer_add(printer, STYLE_PLAIN, "%s", details->str);
    printer_end_line(printer);
}

static void add_crash(struct printer *printer, const struct crash *crash) {
    g_autofree char *sentence = crash_sentence(crash);
    printer_add(printer, STYLE_WARNING, "heapward: crash:");
    printer_add(printer, STYLE_BOLD, " %s", sentence);
    printer_end_line(printer);
    if (crash->stack != NULL)
        printer_add_stack(printer, crash->stack, "at", true);
}

static void add_note(struct printer *printer, const struct note *note) {
    g_autofree char *sentence = note_sentence(note);
    printer_add(printer, STYLE_WARNING, "heapward:%s",
                note->level == NOTE_WARNING ? " warning:" : "");
    printer_add(printer, STYLE_PLAIN, " %s", sentence);
    printer_end_line(printer);
}

void text_add_closing(struct printer *printer, const struct report *report, bool quiet) {
    for (unsigned index = 0; index < report->crashes->len; index++) {
        add_crash(printer, &g_array_index(report->crashes, struct crash, index));
        printer_end_line(printer);
    }
    if (report->trials != NULL)
        text_add_trials(printer, report->trials, quiet);
    printer_add_debug_hint(printer);
    for (unsigned index = 0; index < report->notes->len; index++)
        add_note(printer, report->notes->pdata[index]);
    // If no process was checked, the notes say so and there is no summary.
    bool has_summary = report->checked_processes > 0 || report->findings->len > 0;
    if (quiet && report_verdict(report) == VERDICT_CLEAN)
        return;
    text_add_unjudged(printer, report);
    if (!has_summary)
        return;
    text_add_project_hint(printer, report);
    text_add_exemptions(printer, report);
    text_add_summary(printer, report);
}

// For a sweep only the plain run counts, as each rerun adds processes of its own.
static bool has_several_processes(const struct report *report) {
    return report->trials != NULL ? report->checked_processes > 1 : report->processes->len > 1;
}

static void add_messages(struct printer *printer, const struct report *report) {
    for (unsigned index = 0; index < report->messages->len; index++) {
        const struct message *message = &g_array_index(report->messages, struct message, index);
        printer_add(printer, STYLE_FAINT,
                    "heapward: %s (process %u) says:", process_name(message->process),
                    message->process->id);
        printer_add(printer, STYLE_PLAIN, " %s", message->text);
        printer_end_line(printer);
        if (message->stack != NULL)
            printer_add_stack(printer, message->stack, "at", false);
    }
    if (report->messages->len > 0)
        printer_end_line(printer);
}

void text_add_report(struct printer *printer, const struct report *report, bool quiet) {
    add_messages(printer, report);
    g_autoptr(GPtrArray) groups = groups_of(report);
    for (unsigned index = 0; index < groups->len; index++) {
        const struct group *group = groups->pdata[index];
        text_add_group(printer, group, has_several_processes(report));
        if (printer->with_rules)
            rule_write_with_late_damage(printer->out, group->shown);
        printer_end_line(printer);
    }
    text_add_closing(printer, report, quiet);
}
