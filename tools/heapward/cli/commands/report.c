#include "base/text.h"
#include "cli/command.h"
#include "format/environment.h"
#include "format/question.h"
#include "pipeline/gate.h"
#include "pipeline/launch/pinpoint.h"
#include "pipeline/launch/process_tree.h"
#include "pipeline/launch/signals.h"
#include "pipeline/outputs/text.h"
#include "pipeline/records/reader.h"
#include "pipeline/records/selection.h"
#include "pipeline/verdict/merge.h"
#include "support/project.h"

#include <stdio.h>
#include <unistd.h>

static int judge(const GPtrArray *processes, const struct options *options, unsigned process_id) {
    struct gate *gate = gate_open(options);
    if (gate == NULL)
        return EXIT_NOT_CHECKED;
    int status = gate_judge(gate, processes, process_id, 0);
    gate_free(gate);
    return status;
}

// The program is about to stop in the debugger, so no output file is touched.
static int show_finding(const struct options *options, struct process *process, unsigned number) {
    if (number == 0 || number > process->findings->len)
        return ANSWER_COUNTS;
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, process);
    struct resolver *resolver = resolver_new();
    struct report *report = report_new(alone, resolver, options);
    const struct finding *finding = finding_of_entry(report, resolver, process, number - 1);
    g_autoptr(GString) text = g_string_new("\n");
    struct printer printer = printer_on(text, isatty(STDERR_FILENO));
    if (finding != NULL) {
        text_add_finding(&printer, finding, false);
        fprintf(stderr, "%s\n", text->str);
    }
    report_free(report);
    resolver_free(resolver);
    return finding != NULL ? ANSWER_SHOWN : ANSWER_COUNTS;
}

// A forked child may share its parent's record.
static int answer(GPtrArray *processes, const struct options *options) {
    const char *cursor = options->ask != NULL ? options->ask : options->show;
    uint64_t id = 0;
    uint64_t number = 0;
    if (!text_read_number(&cursor, 10, &id) || *cursor++ != ':' ||
        !text_read_number(&cursor, 10, &number))
        return ANSWER_COUNTS;
    complete_process_tree(processes, &(struct launch_facts){.main_id = (uint32_t)id});
    struct process *process = processes_main(processes);
    if (process->id != id)
        return ANSWER_COUNTS;
    return options->ask != NULL ? gate_answer(options, process, (unsigned)number)
                                : show_finding(options, process, (unsigned)number);
}

// The library asks for this at the end of one process, with the user's options in the environment.
static int report_preloaded(struct invocation *invocation, GPtrArray *processes) {
    const struct options *options = &invocation->options;
    if (!invocation_add_environment(invocation, GROUPS_OF_RUN))
        return EXIT_NOT_CHECKED;
    project_resolve(invocation);
    if (options->ask != NULL || options->show != NULL)
        return answer(processes, options);
    const struct process *process = processes->pdata[0];
    // This is no fault: the program's other processes each get a report of their own.
    if (!process_is_selected(process, options))
        return 0;
    unsigned process_id = process->id;
    complete_process_tree(processes, &(struct launch_facts){.main_id = process_id});
    if (options->pinpoint)
        pinpoint_decline(processes, PINPOINT_NEEDS_RUN);
    return judge(processes, options, process_id);
}

static int report(struct invocation *invocation) {
    signals_release();
    g_autoptr(GPtrArray) processes = processes_new();
    if (!records_read_paths(invocation->operands, processes))
        return EXIT_NOT_CHECKED;
    if (invocation->options.preloaded)
        return report_preloaded(invocation, processes);
    project_resolve(invocation);
    complete_process_tree(processes, &(struct launch_facts){.has_whole_tree = true});
    return judge(processes, &invocation->options, (unsigned)getpid());
}

const struct command report_command = {
    .name = "report",
    .operands = "PATH...",
    .summary = "Merges saved records (files or folders) into any output format.",
    .details = "`heapward run --record=FOLDER` saves records. The exit status is 23 for a finding, "
               "125 if a record cannot be read or a program was not checked, and else 0.",
    .groups = GROUP_VERDICT | GROUP_OUTPUT,
    .run = report,
};
