#include "cli/command.h"
#include "features/sweep/judgement.h"
#include "format/environment.h"
#include "pipeline/launch/signals.h"
#include "support/complain.h"
#include "support/project.h"

// The first option that makes sense only for a single run, or NULL.
static const char *single_run_option(const struct options *options) {
    if (options->fail != NULL)
        return "--fail";
    if (options->halt != HALT_OFF)
        return "--halt";
    if (options->pinpoint)
        return "--pinpoint";
    if (options->dump != NULL)
        return "--dump";
    return options->trace != NULL ? "--trace" : NULL;
}

static int sweep(struct invocation *invocation) {
    const struct options *options = &invocation->options;
    if (single_run_option(options) != NULL) {
        complain("%s is for a single run: give it to heapward run", single_run_option(options));
        return EXIT_NOT_CHECKED;
    }
    if (!project_prepare_launch(invocation))
        return EXIT_NOT_CHECKED;
    struct gate *gate = gate_open_for(options, invocation->operands->pdata[0]);
    if (gate == NULL)
        return EXIT_NOT_CHECKED;
    struct launch_plan plan = {.arguments = (char **)invocation->operands->pdata,
                               .library_options = invocation->library_options};
    struct sweep state;
    int status = sweep_run(&state, &plan, options) ? sweep_judge(&state, gate) : EXIT_NOT_CHECKED;
    sweep_clear(&state);
    gate_free(gate);
    if (state.jobs.got_ctrl_c && status == EXIT_INTERRUPTED)
        signals_die_of(SIGINT);
    return status;
}

const struct command sweep_command = {
    .name = "sweep",
    .operands = "[--] PROGRAM [ARG...]",
    .summary = "Fails each allocation site in turn and checks the error paths.",
    .details = "The program runs once plainly and once more for each site, so it must be safe to "
               "repeat. Only what the plain run did not have is reported, each with a command that "
               "reproduces it; --fail, --halt, --pinpoint, --dump and --trace belong on that one. "
               "The exit status is 23 for a finding, 125 if a site is untested, and else the plain "
               "run's.",
    .groups = GROUPS_OF_RUN | GROUP_SWEEP,
    .unlisted = (const char *const[]){"fail", "halt", "pinpoint", "pinpoint-method", "timeline",
                                      "dump", "dump-at", "dump-contents", "trace", NULL},
    .runs_program = true,
    .run = sweep,
};
