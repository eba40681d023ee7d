#include "preload/report/muting.h"

#include "os/range_set.h"
#include "os/system.h"

static THREAD_LOCAL unsigned scope_depth;

static struct lock lock;
static struct range_set muted;

void muting_change_scope(bool enters) {
    if (enters)
        scope_depth++;
    else if (scope_depth != 0)
        scope_depth--;
}

bool muting_change_range(struct range range, bool is_muted) {
    lock_acquire(&lock);
    bool is_changed = is_muted ? range_set_add(&muted, range) : range_set_remove(&muted, range);
    lock_release(&lock);
    return is_changed;
}

// Damage that is found late was done at another time, and maybe by another thread.
bool muting_applies_to(const struct finding_entry *finding) {
    if (is_late_detection(finding->detection))
        return false;
    if (scope_depth != 0)
        return true;
    if (finding->kind != FINDING_OVERRUN && finding->kind != FINDING_UNDERRUN &&
        finding->kind != FINDING_USE_AFTER_FREE)
        return false;
    lock_acquire(&lock);
    bool is_muted = range_set_holds(&muted, finding->address);
    lock_release(&lock);
    return is_muted;
}

void muting_each_lock(lock_action *action) {
    action(&lock);
}
