// The life of the library in a process: start-up and exit.
//
// It is linked to be initialised before every other module, glibc included. So its exit handler
// runs last, and its fork handlers are the nearest to the fork. Should something allocate earlier
// still, library_prepare() alone is enough for that.
#include "os/glibc.h"
#include "os/modules.h"
#include "os/next.h"
#include "os/symbols.h"
#include "preload/calls/stream_buffers.h"
#include "preload/life/children.h"
#include "preload/life/ending.h"
#include "preload/life/exact_mode.h"
#include "preload/life/fork.h"
#include "preload/life/observer.h"
#include "preload/life/sanitizer.h"
#include "preload/life/sanitizer_hooks.h"
#include "preload/life/signals.h"
#include "preload/life/skipping.h"
#include "preload/report/entries.h"
#include "preload/report/error_stream.h"
#include "preload/report/findings.h"
#include "preload/report/listener.h"
#include "preload/report/muting.h"
#include "preload/report/record_file.h"
#include "preload/state/bindings.h"
#include "preload/state/process.h"
#include "preload/state/selection.h"
#include "stack/capture.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

static struct range exit_function;
static const char *exact_obstacle; // why --exact cannot be used

static void take_finding(struct finding_entry *finding) {
    if (thread_uses_fallback()) {
        findings_note_dropped();
        return;
    }
    if (muting_applies_to(finding))
        return;
    struct sighting sighting = findings_add(finding);
    if (sighting.is_hidden)
        return;
    observers_found(finding);
    if (process.options.halt != HALT_OFF)
        halt_at_finding(finding, sighting);
}

void library_prepare(void) {
    if (process.id != 0)
        return;
    memory_start();
    process_read_options();
    modules_start();
    glibc_learn();
    selection_decide();
    skipping_decide();
    if (process_runs_natively())
        return;
    stacks_configure(process.options.depth);
    blocks_configure(&process.options, take_finding);
    if (process.options.exact && library_has_exact_mode())
        exact_obstacle = exact_mode.prepare();
    if (settings.keeps_ordinals)
        policy_see_every_block();
    slots_heed_address_limit();
}

static void at_exit(int status, void *unused) {
    (void)unused;
    // What exit() would do next. It must be done before the other threads stop, holding any lock.
    fork_catch_up();
    if (process_is_self()) {
        check_flush(&(struct check){.name = "exit"}, NULL);
        NEXT(fcloseall)();
    }
    end_by_exit(status, exit_function);
}

static void note_refusal(void) {
    if (record_is_collected())
        record_notice(NOTICE_NOT_CHECKED, "Heapward refused to start it");
}

static void start_checking(void) {
    thread_use_signal_stack();
    signals_start();
    observers_start();
    sanitizer_hooks_find();
}

static void start_natively(char **environment) {
    process.is_bystander = true;
    next_resolve_all();
    children_start();
    skipping_start(environment);
    if (process.run_folder != NULL)
        record_open();
    bindings_start();
    forks_start();
}

__attribute__((constructor)) static void start(int count, char **arguments, char **environment) {
    (void)count;
    step_aside_for_sanitizer(arguments, environment);
    process.handlers_run_last = !glibc_is_initialised();
    thread_leave(thread_enter());
    if (process_runs_natively()) {
        start_natively(environment);
        return;
    }
    if (process.options.exact && !library_has_exact_mode())
        exact_obstacle = restart_in_exact_mode(arguments, environment);
    next_resolve_all();
    children_start();
    skipping_start(environment);
    if (process.run_folder != NULL || process.options.record != NULL)
        record_open();
    error_stream_remember(!record_is_collected());
    process.note_refusal = note_refusal;
    if (exact_obstacle != NULL)
        give_up_exact_mode(exact_obstacle);
    listener_notify();

    bindings_start();
    process.is_bystander = foreign_malloc() != NULL && *foreign_malloc() == '\0';
    if (process.is_bystander)
        record_notice(NOTICE_NOT_CHECKED, "it has its own malloc");
    else
        start_checking();
    exit_function = symbol_from(own_link_map(), "exit");
    on_exit(at_exit, NULL);
    forks_start();
    if (process.options.exact && !process.is_bystander)
        exact_mode.enter();
}
