#include "pipeline/verdict/report.h"

#include "format/environment.h"
#include "format/names.h"
#include "pipeline/records/selection.h"
#include "pipeline/verdict/completeness.h"
#include "pipeline/verdict/merge.h"
#include "pipeline/verdict/refusals.h"
#include "pipeline/verdict/unjudged.h"

static void free_note(void *pointer) {
    struct note *note = pointer;
    g_free(note->text);
    g_free(note);
}

void report_note(struct report *report, enum note_level level, const struct process *process,
                 const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *key =
        g_strdup_printf("%d %s\n%s", level, process != NULL ? process->executable : "", text);
    struct note *note = g_hash_table_lookup(report->notes_by_text, key);
    if (note == NULL) {
        note = g_new(struct note, 1);
        *note = (struct note){.level = level, .process = process, .text = g_steal_pointer(&text)};
        g_ptr_array_add(report->notes, note);
        g_hash_table_insert(report->notes_by_text, g_steal_pointer(&key), note);
    }
    note->count++;
}

static void add_totals(struct report *report, const struct end_entry *end) {
    add_count(&report->coverage.blocks, end->blocks);
    add_count(&report->coverage.guarded_blocks, end->guarded_blocks);
    add_count(&report->coverage.sites, end->sites);
    add_count(&report->coverage.guarded_sites, end->guarded_sites);
    report->leaks_scanned |= end->leaks_scanned != 0;
    for (int leak_class = 0; end->leaks_scanned && leak_class < LEAK_CLASS_COUNT; leak_class++)
        add_amount(&report->leaks[leak_class], end->leaks[leak_class]);
}

static void add_exactness(struct report *report, enum exactness exactness) {
    bool is_like_the_rest = report->processes->len == 0 || exactness == report->exactness;
    report->exactness = is_like_the_rest ? exactness : EXACT_PARTLY;
    report->exact_processes += exactness == EXACT_ALL;
}

static void add_process(struct report *report, struct process *process) {
    add_exactness(report, process_exactness(process));
    g_ptr_array_add(report->processes, process);
    report->checked_processes += process_was_checked(process);
    if (process->end != NULL && process_was_checked(process))
        add_totals(report, process->end);
}

struct report *report_new(const GPtrArray *processes, struct resolver *resolver,
                          const struct options *options) {
    struct report *report = g_new(struct report, 1);
    *report = (struct report){
        .processes = g_ptr_array_new(),
        .unjudged = g_array_new(false, false, sizeof(struct unjudged)),
        .crashes = g_array_new(false, false, sizeof(struct crash)),
        .messages = messages_new(),
        .notes = g_ptr_array_new_with_free_func(free_note),
        .notes_by_text = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .judged_leaks = options->leaks,
        .has_variants = options->stand_in,
        .shows_all = options->show_all || options->gen_suppressions,
        .rule_uses = g_ptr_array_new(),
    };
    for (unsigned index = 0; index < processes->len; index++) {
        struct process *process = processes->pdata[index];
        if (process_is_selected(process, options) || process->outcome->fate == FATE_NOT_STARTED)
            add_process(report, process);
        else
            unjudged_add(report, process, options);
    }
    // With --fail the processes are of one run, and one's refusal may bring down another.
    struct cause cause = options->fail != NULL ? run_cause(processes, resolver) : (struct cause){0};
    merge_findings(report, resolver, &cause);
    for (unsigned index = 0; index < report->processes->len; index++)
        messages_add(report->messages, report->processes->pdata[index], resolver);
    note_completeness(report, options);
    note_unjudged(report);
    if (options->fail != NULL && cause.stack == NULL && !options->preloaded &&
        report->checked_processes > 0)
        report_note(report, NOTE_NOT_CHECKED, NULL,
                    "--fail=%s was never reached; a site needs the binaries and the --depth of its "
                    "sweep",
                    options->fail);
    const GPtrArray *troubles = resolver_troubles(resolver);
    for (unsigned index = 0; index < troubles->len; index++)
        report_note(report, NOTE_WARNING, NULL, "%s", (const char *)troubles->pdata[index]);
    return report;
}

void report_free(struct report *report) {
    g_ptr_array_unref(report->processes);
    g_ptr_array_unref(report->findings);
    g_array_unref(report->unjudged);
    g_array_unref(report->crashes);
    g_array_unref(report->messages);
    g_hash_table_unref(report->notes_by_text);
    g_ptr_array_unref(report->notes);
    g_ptr_array_unref(report->rule_uses);
    g_clear_pointer(&report->baseline, g_ptr_array_unref);
    g_free(report);
}

void report_drop_findings(struct report *report, bool (*sift)(struct finding *, void *),
                          void *context) {
    void **findings = report->findings->pdata;
    unsigned kept = 0;
    for (unsigned index = 0; index < report->findings->len; index++) {
        struct finding *finding = findings[index];
        if (sift(finding, context))
            continue;
        findings[index] = findings[kept];
        findings[kept++] = finding;
    }
    g_ptr_array_set_size(report->findings, (int)kept);
}

static enum note_level gravest_note(const struct report *report) {
    enum note_level gravest = NOTE_WARNING;
    for (unsigned index = 0; index < report->notes->len; index++) {
        const struct note *note = report->notes->pdata[index];
        gravest = MAX(gravest, note->level);
    }
    return gravest;
}

bool report_is_complete(const struct report *report) {
    return gravest_note(report) == NOTE_WARNING;
}

enum verdict report_verdict(const struct report *report) {
    if (report->findings->len > 0)
        return VERDICT_FINDINGS;
    return report_is_complete(report) ? VERDICT_CLEAN : VERDICT_NOT_CHECKED;
}

int report_status(const struct report *report, const struct options *options, int program_status) {
    if (report->findings->len > 0 && options->error_exitcode != 0)
        return (int)options->error_exitcode;
    enum note_level gravest = gravest_note(report);
    if (gravest == NOTE_NOT_CHECKED || (gravest == NOTE_CUT_SHORT && program_status == 0))
        return EXIT_NOT_CHECKED;
    return program_status;
}

const char *verdict_name(enum verdict verdict) {
    static const char *const names[] = {
        [VERDICT_CLEAN] = "clean",
        [VERDICT_FINDINGS] = "findings",
        [VERDICT_NOT_CHECKED] = "not-checked",
    };
    return names[verdict];
}

const char *finding_name(const struct finding *finding) {
    return finding->type == TYPE_LEAK ? "leak" : finding_kind_name(finding->error.kind);
}

const char *finding_label(const struct finding *finding) {
    static const char *const leaks[LEAK_CLASS_COUNT] = {[LEAK_DEFINITE] = "definite-leak",
                                                        [LEAK_INDIRECT] = "indirect-leak",
                                                        [LEAK_POSSIBLE] = "possible-leak",
                                                        [LEAK_REACHABLE] = "reachable-leak"};
    return finding->type == TYPE_LEAK ? leaks[finding->leak.leak_class] : finding_name(finding);
}

const struct stack *finding_relevant_stack(const struct finding *finding) {
    bool is_unrelated = finding->type == TYPE_ERROR && is_late(&finding->error) &&
                        finding->error.detection != DETECTED_ON_FREE;
    return is_unrelated ? NULL : finding->stack;
}

const struct stack *finding_main_stack(const struct finding *finding) {
    if (finding_is_crash_or_hang(finding) &&
        (finding->error.kind == FINDING_HANG || finding->stack == NULL))
        return finding->cause.stack;
    bool is_guilty = finding->type == TYPE_ERROR && !is_late(&finding->error) &&
                     finding->stack != NULL && finding->stack->shown > 0;
    return is_guilty ? finding->stack : finding->allocated;
}
