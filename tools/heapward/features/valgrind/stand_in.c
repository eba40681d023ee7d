#include "features/valgrind/stand_in.h"

#include "features/valgrind/library_options.h"
#include "features/valgrind/live.h"
#include "features/valgrind/reports.h"
#include "features/valgrind/traced_processes.h"
#include "format/environment.h"
#include "pipeline/launch/check.h"
#include "pipeline/launch/signals.h"
#include "pipeline/records/writer.h"
#include "support/complain.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/resource.h>

struct run {
    struct settings *settings;
    struct reviewer reviewer;
    struct reports *reports;
    struct requests *requests;
    bool has_errors;
    bool has_shortfall;
    bool has_failed;  // an output could not be written
    int fatal_signal; // of the main program
};

static void warn_of_unhonoured(const struct settings *settings) {
    g_autoptr(GString) names = g_string_new(NULL);
    for (unsigned index = 0; index < settings->unhonoured->len; index++)
        g_string_append_printf(names, "%s%s", index > 0 ? ", " : "",
                               (const char *)settings->unhonoured->pdata[index]);
    if (names->len > 0)
        complain("warning: Heapward cannot honour these flags of Valgrind's: %s", names->str);
}

// The program inherits the limit.
static void raise_stack_limit(uint64_t size) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) != 0 || size <= limit.rlim_cur)
        return;
    limit.rlim_cur = MIN(size, limit.rlim_max);
    if (setrlimit(RLIMIT_STACK, &limit) != 0)
        complain("warning: cannot honour --main-stacksize: %s", g_strerror(errno));
    else if (limit.rlim_cur < size)
        complain("warning: --main-stacksize is cut to the hard limit of %" PRIu64 " bytes",
                 (uint64_t)limit.rlim_cur);
}

static void review_all(struct run *run, const GPtrArray *processes) {
    const char *record = run->settings->invocation.options.record;
    g_autoptr(GPtrArray) followed = followed_processes(processes, run->settings);
    run->has_failed = record != NULL && !records_write(record, followed, run->reviewer.resolver);
    for (unsigned index = 0; index < followed->len; index++) {
        uint64_t requested_errors = requests_print(run->requests, followed->pdata[index]);
        struct review review = review_of(followed->pdata[index], &run->reviewer);
        review_count_more(&review, requested_errors);
        reports_add_ending(run->reports, &review);
        run->has_errors |= review.errors > 0;
        run->has_shortfall |= review.shortfall != NULL;
        review_clear(&review);
    }
    run->has_shortfall |= followed->len == 0;
}

static int status_of(const struct run *run, const struct checked_run *checked) {
    const struct process *first = checked->processes->pdata[0];
    if (run->has_failed)
        return EXIT_NOT_CHECKED;
    if (run->has_errors && run->settings->error_exitcode != 0)
        return (int)run->settings->error_exitcode;
    bool has_started = first->outcome->fate != FATE_NOT_STARTED;
    return run->has_shortfall && has_started ? EXIT_NOT_CHECKED : checked->status;
}

static int main_fatal_signal(const GPtrArray *processes) {
    const struct outcome_entry *outcome = processes_main(processes)->outcome;
    return outcome->fate == FATE_SIGNALLED ? (int)outcome->value : 0;
}

static int conclude(struct run *run, const struct checked_run *checked, int64_t started) {
    review_all(run, checked->processes);
    run->has_failed |= !reports_finish(run->reports, g_get_monotonic_time() - started);
    run->fatal_signal = main_fatal_signal(checked->processes);
    return status_of(run, checked);
}

static int check(struct run *run, struct gate *gate) {
    const struct settings *settings = run->settings;
    run->reviewer = (struct reviewer){settings, gate, resolver_new(), .names = symbolizer_new()};
    run->requests = requests_new(&run->reviewer, run->reports);
    struct live *live = live_new(&run->reviewer, run->reports, run->requests);
    g_auto(GStrv) more_options = library_options_for(settings);
    struct launch_plan plan = {.arguments = (char **)settings->invocation.operands->pdata,
                               .library_options = settings->invocation.library_options,
                               .more_options = more_options,
                               .before_start = live_start,
                               .context = live};
    int64_t started = g_get_monotonic_time();
    struct checked_run checked = {0};
    bool has_run = check_program(&plan, &settings->invocation.options, &checked);
    live_stop(live);
    int status = has_run ? conclude(run, &checked, started) : EXIT_NOT_CHECKED;
    resolver_free(run->reviewer.resolver);
    symbolizer_free(run->reviewer.names);
    live_free(live);
    requests_free(run->requests);
    g_clear_pointer(&checked.processes, g_ptr_array_unref);
    return status;
}

int stand_in_run(struct settings *settings) {
    struct gate *gate = gate_open(&settings->invocation.options);
    if (gate == NULL)
        return EXIT_NOT_CHECKED;
    invocation_pass_on_filters(&settings->invocation);
    struct run run = {.settings = settings, .reports = reports_open(settings)};
    int status = EXIT_NOT_CHECKED;
    if (run.reports != NULL) {
        warn_of_unhonoured(settings);
        raise_stack_limit(settings->main_stack_size);
        status = check(&run, gate);
        reports_free(run.reports);
    }
    gate_free(gate);
    if (run.fatal_signal != 0)
        signals_die_of(run.fatal_signal);
    return status;
}
