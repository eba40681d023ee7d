#include "pipeline/launch/check.h"

#include "pipeline/launch/foreground.h"
#include "pipeline/launch/pinpoint.h"
#include "pipeline/launch/signals.h"
#include "pipeline/records/selection.h"
#include "support/files.h"

#include <sys/wait.h>
#include <unistd.h>

bool check_program(const struct launch_plan *plan, const struct options *options,
                   struct checked_run *run) {
    struct first_run first = {.plan = plan, .input_offset = lseek(STDIN_FILENO, 0, SEEK_CUR)};
    struct launch *launch = launch_start(plan);
    if (launch == NULL)
        return false;
    if (!options->pinpoint)
        release_inherited_descriptors();
    bool interrupted = launch_wait_in_foreground(launch);
    first.duration = g_get_monotonic_time() - launch->started;
    interrupted |= !launch_linger(launch, options->linger);
    *run = (struct checked_run){launch_read(launch), (unsigned)launch->id, launch_status(launch),
                                launch->shell_interrupted && WIFSIGNALED(launch->wait_status) &&
                                    WTERMSIG(launch->wait_status) == SIGINT};
    launch_free(launch);
    processes_place_in_project(run->processes, options);
    if (options->pinpoint && interrupted)
        pinpoint_decline(run->processes, PINPOINT_NOT_TRIED);
    else if (options->pinpoint)
        pinpoint_findings(run->processes, &first, options);
    signals_release();
    return true;
}
