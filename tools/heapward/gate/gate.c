#include "gate/gate.h"

#include "format/environment.h"
#include "outputs/outputs.h"
#include "records/keeper.h"
#include "suppressions/suppressions.h"

struct gate {
    const struct options *options;
    struct suppressions *suppressions;
    struct outputs *outputs;
};

static bool prepare(struct gate *gate) {
    const struct options *options = gate->options;
    gate->suppressions = suppressions_load(&options->suppressions);
    if (gate->suppressions == NULL)
        return false;
    // The folder comes first, as outputs may go into it.
    if (options->record != NULL && !keeper_prepare(options->record))
        return false;
    gate->outputs = outputs_open(options);
    return gate->outputs != NULL;
}

struct gate *gate_open(const struct options *options) {
    struct gate *gate = g_new(struct gate, 1);
    *gate = (struct gate){.options = options};
    if (prepare(gate))
        return gate;
    gate_free(gate);
    return NULL;
}

void gate_free(struct gate *gate) {
    g_clear_pointer(&gate->suppressions, suppressions_free);
    g_clear_pointer(&gate->outputs, outputs_free);
    g_free(gate);
}

struct report *gate_report(struct gate *gate, const GPtrArray *processes,
                           struct resolver *resolver) {
    struct report *report = report_new(processes, resolver, gate->options);
    suppressions_apply(gate->suppressions, report);
    return report;
}

int gate_judge(struct gate *gate, const GPtrArray *processes, unsigned process_id,
               int program_status) {
    const struct options *options = gate->options;
    struct resolver *resolver = resolver_new();
    struct report *report = gate_report(gate, processes, resolver);
    bool kept = options->record == NULL || keeper_keep(options->record, processes, resolver);
    bool written = outputs_write(gate->outputs, report, process_id);
    int status = report_status(report, options, program_status);
    report_free(report);
    resolver_free(resolver);
    return kept && written ? status : EXIT_NOT_CHECKED;
}
