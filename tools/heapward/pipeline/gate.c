#include "pipeline/gate.h"

#include "format/environment.h"
#include "format/question.h"
#include "pipeline/outputs/outputs.h"
#include "pipeline/records/writer.h"
#include "pipeline/suppressions/suppressions.h"
#include "pipeline/verdict/baseline.h"
#include "pipeline/verdict/merge.h"
#include "support/complain.h"
#include "support/overwrites.h"

struct gate {
    const struct options *options;
    struct suppressions *suppressions;
    GHashTable *baseline; // NULL without --baseline
    struct outputs *outputs;
};

// A baseline that is about to be written for the first time is empty.
static bool load_baseline(struct gate *gate) {
    const char *path = gate->options->baseline;
    if (path == NULL)
        return true;
    gate->baseline = baseline_new();
    bool is_first = g_strcmp0(path, gate->options->write_baseline) == 0 &&
                    !g_file_test(path, G_FILE_TEST_EXISTS);
    return is_first || baseline_load(path, gate->baseline);
}

static bool load_filters(struct gate *gate) {
    gate->suppressions = suppressions_load(&gate->options->suppressions);
    return gate->suppressions != NULL && load_baseline(gate);
}

static bool prepare(struct gate *gate) {
    const struct options *options = gate->options;
    if (options->fail != NULL && !refusal_parse(options->fail, &(struct refusal){0}))
        return complain("--fail: '%s' is not " REFUSAL_SYNTAX, options->fail);
    if (!load_filters(gate))
        return false;
    // The folder comes first, as outputs may go into it.
    if (options->record != NULL && !records_prepare_folder(options->record))
        return false;
    gate->outputs = outputs_open(options);
    return gate->outputs != NULL;
}

struct gate *gate_open_for(const struct options *options, const char *program) {
    struct gate *gate = g_new(struct gate, 1);
    *gate = (struct gate){.options = options};
    if (check_overwrites(options, (struct operand_files){.program = program}) && prepare(gate))
        return gate;
    gate_free(gate);
    return NULL;
}

struct gate *gate_open(const struct options *options) {
    return gate_open_for(options, NULL);
}

void gate_free(struct gate *gate) {
    g_clear_pointer(&gate->suppressions, suppressions_free);
    g_clear_pointer(&gate->baseline, g_hash_table_unref);
    g_clear_pointer(&gate->outputs, outputs_free);
    g_free(gate);
}

static void suppress(struct gate *gate, struct report *report) {
    suppressions_apply(gate->suppressions, report);
    if (gate->options->default_suppressions)
        suppressions_apply_defaults(gate->suppressions, report);
}

static void filter_unsuppressed(struct gate *gate, struct report *report) {
    findings_join_late_damage(report);
    if (gate->baseline != NULL || gate->options->write_baseline != NULL)
        baseline_apply(gate->baseline, report);
    findings_drop_aftermath(report);
}

void gate_filter(struct gate *gate, struct report *report) {
    suppress(gate, report);
    filter_unsuppressed(gate, report);
}

struct report *gate_report(struct gate *gate, const GPtrArray *processes,
                           struct resolver *resolver) {
    struct report *report = report_new(processes, resolver, gate->options);
    gate_filter(gate, report);
    return report;
}

int gate_deliver(struct gate *gate, const struct report *report, const GPtrArray *processes,
                 struct resolver *resolver, unsigned process_id, int program_status) {
    const struct options *options = gate->options;
    bool kept = options->record == NULL || records_write(options->record, processes, resolver);
    bool written = outputs_write(gate->outputs, report, process_id);
    return kept && written ? report_status(report, options, program_status) : EXIT_NOT_CHECKED;
}

int gate_judge(struct gate *gate, const GPtrArray *processes, unsigned process_id,
               int program_status) {
    struct resolver *resolver = resolver_new();
    struct report *report = gate_report(gate, processes, resolver);
    int status = gate_deliver(gate, report, processes, resolver, process_id, program_status);
    report_free(report);
    resolver_free(resolver);
    return status;
}

static int answer_by_baseline(const struct report *report, uint64_t fingerprint) {
    for (unsigned index = 0; report->baseline != NULL && index < report->baseline->len; index++) {
        const struct baseline_entry *entry = report->baseline->pdata[index];
        if (entry->fingerprint != fingerprint || entry->standing != STANDING_KNOWN)
            continue;
        uint64_t times = entry->allowed.blocks - entry->found.blocks + 1;
        return MIN(ANSWER_HIDDEN + (int)floor_log2(times), ANSWER_HIDDEN_FOR_GOOD);
    }
    return ANSWER_COUNTS;
}

static int answer_on_error(struct gate *gate, struct report *report, const struct finding *error) {
    if (error == NULL)
        return ANSWER_HIDDEN_FOR_GOOD;
    uint64_t fingerprint = error->fingerprint;
    filter_unsuppressed(gate, report);
    return answer_by_baseline(report, fingerprint);
}

static int answer_on_leaks(struct gate *gate, struct report *report) {
    filter_unsuppressed(gate, report);
    const GPtrArray *findings = report->findings;
    const struct finding *last = findings->len > 0 ? findings->pdata[findings->len - 1] : NULL;
    return last != NULL && last->type == TYPE_LEAK ? ANSWER_COUNTS : ANSWER_HIDDEN;
}

static int answer(struct gate *gate, struct process *process, unsigned number) {
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, process);
    struct resolver *resolver = resolver_new();
    struct report *report = report_new(alone, resolver, gate->options);
    suppress(gate, report);
    int result = number == 0
                     ? answer_on_leaks(gate, report)
                     : answer_on_error(gate, report,
                                       finding_of_entry(report, resolver, process, number - 1));
    report_free(report);
    resolver_free(resolver);
    return result;
}

int gate_answer(const struct options *options, struct process *process, unsigned number) {
    struct gate *gate = g_new(struct gate, 1);
    *gate = (struct gate){.options = options};
    int result = number <= process->findings->len && load_filters(gate)
                     ? answer(gate, process, number)
                     : ANSWER_COUNTS;
    gate_free(gate);
    return result;
}
