#include "os/watchpoint.h"

#include "os/files.h"
#include "os/system.h"
#include "os/tasks.h"

#include <linux/hw_breakpoint.h>
#include <linux/perf_event.h>

enum { EVENT_LIMIT = 256, TRAP_FROM_PERF = 6 };

// One for each watched byte and thread.
static struct {
    uintptr_t address;
    int descriptor;
} events[EVENT_LIMIT];
static _Atomic size_t event_count;

static int open_event(uintptr_t address, int thread_id, bool signals) {
    struct perf_event_attr attributes = {
        .type = PERF_TYPE_BREAKPOINT,
        .size = sizeof attributes,
        .sample_period = 1,
        .bp_type = HW_BREAKPOINT_W,
        .bp_addr = address,
        .bp_len = HW_BREAKPOINT_LEN_1,
        .exclude_kernel = 1,
        .exclude_hv = 1,
        .inherit = 1,
        .inherit_thread = 1,
        .remove_on_exec = 1,
        .sigtrap = signals,
    };
    return (int)SYSTEM_CALL(perf_event_open, &attributes, thread_id, -1, -1, 0);
}

bool watchpoints_work(void) {
    static volatile char watched;
    uint64_t hits = 0;
    int event = WATCHPOINT_TRAPS_AFTER_STORE ? open_event((uintptr_t)&watched, 0, false) : -1;
    watched = 1;
    SYSTEM_CALL(read, event, &hits, sizeof hits);
    file_close(event);
    return hits != 0;
}

static void watch_thread(struct task task, void *context) {
    uintptr_t address = *(const uintptr_t *)context;
    int event = open_event(address, task.id, true);
    int descriptor = event >= 0 && event_count < EVENT_LIMIT ? file_duplicate_high(event) : -1;
    file_close(event);
    if (descriptor >= 0) {
        size_t index = event_count++;
        events[index].descriptor = descriptor;
        events[index].address = address;
    }
}

void watchpoint_set(uintptr_t address) {
    tasks_each(watch_thread, &address);
}

void watchpoint_clear(uintptr_t address) {
    for (size_t index = 0; index < event_count; index++) {
        uint64_t id = 0;
        // The program may have closed the descriptor and reused its number.
        if (events[index].address == address &&
            SYSTEM_CALL(ioctl, events[index].descriptor, PERF_EVENT_IOC_ID, &id) == 0)
            file_close(events[index].descriptor);
    }
}

uintptr_t watchpoint_hit(const siginfo_t *details) {
    for (size_t index = 0; index < event_count; index++) {
        if (details->si_signo == SIGTRAP && details->si_code == TRAP_FROM_PERF &&
            events[index].address == (uintptr_t)details->si_addr)
            return events[index].address;
    }
    return 0;
}
