#include "gate/gate.h"

#include "format/environment.h"
#include "outputs/outputs.h"
#include "records/keeper.h"

struct gate {
    const struct options *options;
    struct outputs *outputs;
};

struct gate *gate_open(const struct options *options) {
    // The folder comes first, as outputs may go into it.
    if (options->record != NULL && !keeper_prepare(options->record))
        return NULL;
    struct gate gate = {options, outputs_open(options)};
    return gate.outputs != NULL ? g_memdup2(&gate, sizeof gate) : NULL;
}

void gate_free(struct gate *gate) {
    outputs_free(gate->outputs);
    g_free(gate);
}

int gate_judge(struct gate *gate, const GPtrArray *processes, unsigned process_id,
               int program_status) {
    const struct options *options = gate->options;
    struct resolver *resolver = resolver_new();
    struct report *report = report_new(processes, resolver, options);
    bool kept = options->record == NULL || keeper_keep(options->record, processes, resolver);
    bool written = outputs_write(gate->outputs, report, process_id);
    int status = report_status(report, options, program_status);
    report_free(report);
    resolver_free(resolver);
    return kept && written ? status : EXIT_NOT_CHECKED;
}
