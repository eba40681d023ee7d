#include "cli/command.h"
#include "features/dumps/capture/from_run.h"
#include "format/environment.h"
#include "format/question.h"
#include "pipeline/gate.h"
#include "pipeline/launch/check.h"
#include "pipeline/launch/signals.h"
#include "support/project.h"

static int run(struct invocation *invocation) {
    if (!project_prepare_launch(invocation))
        return EXIT_NOT_CHECKED;
    struct gate *gate = gate_open_for(&invocation->options, invocation->operands->pdata[0]);
    if (gate == NULL)
        return EXIT_NOT_CHECKED;
    if (options_act_on_findings(&invocation->options) || invocation->options.exact)
        invocation_pass_on_filters(invocation);
    struct launch_plan plan = {.arguments = (char **)invocation->operands->pdata,
                               .library_options = invocation->library_options};
    struct checked_run checked = {0};
    int status = EXIT_NOT_CHECKED;
    if (run_dumps_prepare(invocation) && check_program(&plan, &invocation->options, &checked)) {
        // A failed dump gives status 125, unless there is a finding, whose status wins.
        if (!run_dumps_finish(&invocation->options, checked.processes))
            checked.status = EXIT_NOT_CHECKED;
        status = gate_judge(gate, checked.processes, checked.process_id, checked.status);
        g_ptr_array_unref(checked.processes);
    }
    gate_free(gate);
    if (checked.died_of_ctrl_c && status == EXIT_INTERRUPTED)
        signals_die_of(SIGINT);
    return status;
}

const struct command run_command = {
    .name = "run",
    .operands = "[--] PROGRAM [ARG...]",
    .summary = "Runs an unmodified program and its children, then reports once for all of them.",
    .details = OPTIONS_VARIABLE " gives defaults. In file names, %p is the program's process id. "
                                "The exit status is 23 for a finding, 125 if the program was not "
                                "checked, 126 or 127 if it cannot be run, and else its own.",
    .groups = GROUPS_OF_RUN,
    .runs_program = true,
    .run = run,
};
