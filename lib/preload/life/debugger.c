#include "preload/life/debugger.h"

#include "os/files.h"
#include "os/native.h"
#include "os/system.h"
#include "preload/report/command.h"
#include "preload/report/plain_report.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

EXPORT struct debugger_port heapward_debugger_port;

static struct lock lock;     // one thread stops at a time
static int debugged_process; // a forked child starts afresh
static int debugger_parent;  // the process that has started gdb itself
static int debugger_id;
static _Atomic int stopped_thread;
static const struct finding_entry *current_finding;

// The gdb commands have a breakpoint here.
EXPORT void heapward_debugger_stop(void);
EXPORT NOINLINE void heapward_debugger_stop(void) {
    __asm__ volatile("nop" ::: "memory");
}

static void stop(void *unused) {
    (void)unused;
    heapward_debugger_port.stop_was_seen = false;
    heapward_debugger_stop();
    if (heapward_debugger_port.stop_was_seen || heapward_debugger_port.reason == STOP_AT_ENDING ||
        !process_is_traced())
        return;
    uint64_t mask = signals_change_mask(SIG_UNBLOCK, signal_bit(SIGTRAP));
    SYSTEM_CALL(tgkill, process.id, system_thread_id(), SIGTRAP);
    signals_change_mask(SIG_SETMASK, mask);
}

static void stop_for(enum stop_reason reason, const struct finding_entry *finding) {
    heapward_debugger_port.reason = reason;
    heapward_debugger_port.finding_address = finding != NULL ? finding->address : 0;
    current_finding = finding;
    stopped_thread = system_thread_id();
    run_natively(stop, NULL);
    stopped_thread = 0;
    heapward_debugger_port.reason = STOP_NONE;
}

bool debugger_stop_at(const struct finding_entry *finding, size_t number) {
    lock_acquire(&lock);
    if (debugged_process != process.id && !process_is_traced()) {
        debugger_id = command_attach_debugger();
        debugger_parent = debugger_id > 0 ? process.id : 0;
    }
    if (process_is_traced()) {
        debugged_process = process.id;
        if (!command_show_finding(number) && record_contents() != NULL)
            plain_report_print_finding(record_contents(), finding);
        stop_for(STOP_AT_FINDING, finding);
    }
    lock_release(&lock);
    return debugged_process == process.id;
}

// Another thread may have been stopped for good while it held the lock.
static void stop_in_own_debugger(enum stop_reason reason) {
    if (debugger_parent == process.id && process_is_traced() && lock_try(&lock)) {
        stop_for(reason, NULL);
        lock_release(&lock);
    }
}

void debugger_stop_at_crash(void) {
    stop_in_own_debugger(STOP_AT_CRASH);
}

void debugger_dismiss(void) {
    stop_in_own_debugger(STOP_AT_ENDING);
    if (debugger_parent == process.id && !process_is_traced())
        system_wait_for(debugger_id);
}

bool debugger_has_stopped_thread(void) {
    return stopped_thread == system_thread_id();
}

const struct finding_entry *debugger_finding(void) {
    return debugger_has_stopped_thread() ? current_finding : NULL;
}

void debugger_each_lock(lock_action *action) {
    action(&lock);
}
