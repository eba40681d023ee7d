#include "preload/observers/project.h"

#include "os/files.h"
#include "os/modules.h"
#include "preload/life/fork.h"
#include "preload/life/observer.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"
#include "preload/state/selection.h"

#include <unistd.h>

static void join_project(void) {
    static const char message[] = "heapward: not checked: " LOADED_TOO_LATE "\n";
    fork_catch_up();
    process.selection = process_runs_natively() ? SELECTION_MISSED : SELECTION_IN_PROJECT;
    record_selection();
    if (process.selection == SELECTION_MISSED && !record_is_collected())
        file_write_all(STDERR_FILENO, message, sizeof message - 1);
}

static bool is_loading(void) {
    return _r_debug.r_state == RT_ADD && (process.selection == SELECTION_OUTSIDE ||
                                          process.selection == SELECTION_OUTSIDE_NATIVE);
}

void project_notice_allocation(uintptr_t caller) {
    if (is_loading() && range_holds(loader_module, caller) && selection_finds_project_library())
        join_project();
}

static void on_change(struct thread *thread, const struct heap_change *change) {
    (void)thread;
    struct frame caller = {0};
    if (is_loading() && change->address != 0 && site_next_frame(change->site, &caller) &&
        caller.module != NULL)
        project_notice_allocation(caller.module->bias + caller.address);
}

static bool start(void) {
    return process.selection == SELECTION_OUTSIDE;
}

OBSERVER(project) = {.start = start, .changed = on_change};
