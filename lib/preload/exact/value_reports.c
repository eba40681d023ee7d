#include "preload/exact/value_reports.h"

#include "block/lookup/lookup.h"
#include "preload/life/fork.h"
#include "preload/report/repeats.h"
#include "preload/state/thread.h"
#include "stack/capture.h"
#include "stack/walk.h"

// Inside, it is the library that has called glibc.
static struct thread *enter_to_report(void) {
    if (thread_is_inside())
        return NULL;
    fork_catch_up();
    return thread_enter();
}

static void report_and_leave(struct thread *thread, const char *function,
                             struct finding_entry *finding) {
    struct block block = block_around(finding->block);
    if (repeats_note_offence(&block, function))
        diagnose_unwritten(finding);
    thread_leave(thread);
}

void report_value_in_instruction(enum value_use use, uintptr_t origin) {
    struct thread *thread = enter_to_report();
    if (thread == NULL)
        return;
    struct registers registers;
    walk_out_of_library(&registers);
    thread->current_stack = stack_of_registers(&registers);
    struct finding_entry finding = finding_of_unwritten(origin, use, DETECTED_EXACTLY);
    report_and_leave(thread, NULL, &finding);
}

void report_value_in_call(const char *name, struct finding_entry finding) {
    struct thread *thread = enter_to_report();
    if (thread == NULL)
        return;
    thread->current_stack = stack_of_caller(name);
    report_and_leave(thread, name, &finding);
}
