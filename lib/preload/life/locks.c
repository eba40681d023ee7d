#include "preload/life/locks.h"

#include "block/pools/pools.h"
#include "leak/extra_roots.h"
#include "leak/thread_stacks.h"
#include "os/modules.h"
#include "preload/life/debugger.h"
#include "preload/report/findings.h"
#include "preload/report/muting.h"
#include "preload/state/thread.h"

void all_locks_each(lock_action *action) {
    threads_each_lock(action);
    thread_stacks_each_lock(action);
    extra_roots_each_lock(action);
    pools_each_lock(action);
    damage_each_lock(action);
    debugger_each_lock(action);
    muting_each_lock(action);
    findings_each_lock(action);
    quarantine_each_lock(action);
    slots_each_lock(action);
    arenas_each_lock(action);
    sites_each_lock(action);
    modules_each_lock(action);
}

// A forked child pays for each page that it writes to.
static void reset(struct lock *lock) {
    if (lock->state != LOCK_OPEN)
        lock->state = LOCK_OPEN;
}

void all_locks_reset(void) {
    all_locks_each(reset);
}
