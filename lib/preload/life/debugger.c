#include "preload/life/debugger.h"

#include "os/files.h"
#include "os/native.h"
#include "os/system.h"
#include "preload/report/command.h"
#include "preload/report/plain_report.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

EXPORT struct debugger_port heapward_debugger_port;

static struct lock lock; // one thread stops at a time
static int debugged_process;
static int attached_process; // by a gdb that it has started itself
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
    if (heapward_debugger_port.stop_was_seen || !process_is_traced())
        return;
    uint64_t mask = signals_change_mask(SIG_UNBLOCK, signal_bit(SIGTRAP));
    SYSTEM_CALL(tgkill, process.id, system_thread_id(), SIGTRAP);
    signals_change_mask(SIG_SETMASK, mask);
}

static void stop_at(const struct finding_entry *finding) {
    heapward_debugger_port.finding_address = finding != NULL ? finding->address : 0;
    current_finding = finding;
    stopped_thread = system_thread_id();
    run_natively(stop, NULL);
    stopped_thread = 0;
    heapward_debugger_port.finding_address = 0;
}

bool debugger_stop_at(const struct finding_entry *finding, size_t number) {
    lock_acquire(&lock);
    if (debugged_process != process.id && !process_is_traced() && command_attach_debugger())
        attached_process = process.id;
    if (process_is_traced()) {
        debugged_process = process.id;
        if (!command_show_finding(number) && record_contents() != NULL)
            plain_report_print_finding(record_contents(), finding);
        stop_at(finding);
    }
    lock_release(&lock);
    return debugged_process == process.id;
}

void debugger_stop_at_crash(void) {
    if (attached_process == process.id && process_is_traced() && lock_try(&lock)) {
        stop_at(NULL);
        lock_release(&lock);
    }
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
