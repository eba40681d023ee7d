#include "preload/process/observer.h"

enum { OBSERVER_LIMIT = 8 };

extern const struct observer *const first_observer[] __asm__("__start_observers") INTERNAL;
extern const struct observer *const after_last_observer[] __asm__("__stop_observers") INTERNAL;

bool changes_are_observed;

static const struct observer *active[OBSERVER_LIMIT + 1];

#define EACH_WITH(member)                                                                          \
    for (const struct observer **next = active, *observer; (observer = *next) != NULL; next++)     \
        if (observer->member != NULL)

void observers_start(void) {
    size_t count = 0;
    for (const struct observer *const *next = first_observer; next != after_last_observer; next++) {
        if (count < OBSERVER_LIMIT && (*next)->start())
            active[count++] = *next;
    }
    EACH_WITH(changed) changes_are_observed = true;
    EACH_WITH(refuses) policy_see_every_block();
}

void observers_after_fork(void) {
    EACH_WITH(after_fork) observer->after_fork();
}

bool observers_refuse(const struct site *site, uint64_t ordinal) {
    bool refused = false;
    EACH_WITH(refuses) refused |= observer->refuses(site, ordinal);
    return refused;
}

void observers_changed(struct thread *thread, const struct heap_change *change) {
    if (!thread_is_stand_in(thread))
        EACH_WITH(changed) observer->changed(thread, change);
}

void observers_found(const struct finding_entry *finding) {
    EACH_WITH(found) observer->found(finding);
}

bool observers_claim_signal(const siginfo_t *details, ucontext_t *context) {
    bool claimed = false;
    EACH_WITH(claims_signal) claimed = claimed || observer->claims_signal(details, context);
    return claimed;
}

void observers_ending(struct pause *pause, enum ending ending) {
    EACH_WITH(ending) observer->ending(pause, ending);
}
