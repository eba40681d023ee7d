#include "preload/life/observer.h"

enum { OBSERVER_LIMIT = 16 };

extern const struct observer *const first_observer[] __asm__("__start_observers") INTERNAL;
extern const struct observer *const after_last_observer[] __asm__("__stop_observers") INTERNAL;

bool changes_are_observed;

static const struct observer *_Atomic active[OBSERVER_LIMIT + 1];

#define EACH_WITH(member)                                                                          \
    for (const struct observer *_Atomic *next = active, *observer; (observer = *next) != NULL;     \
         next++)                                                                                   \
        if (observer->member != NULL)

void observers_add_once(const struct observer *observer) {
    for (size_t index = 0; index < OBSERVER_LIMIT; index++) {
        const struct observer *present = NULL;
        if (atomic_compare_exchange_strong(&active[index], &present, observer) ||
            present == observer)
            break;
    }
    if (observer->changed != NULL)
        changes_are_observed = true;
    if (observer->decide_refusal != NULL)
        policy_see_every_block();
}

void observers_start(void) {
    for (const struct observer *const *next = first_observer; next != after_last_observer; next++) {
        if ((*next)->start())
            observers_add_once(*next);
    }
}

void observers_after_fork(void) {
    EACH_WITH (after_fork)
        observer->after_fork();
}

bool observers_decide_refusal(const struct site *site, uint64_t ordinal) {
    bool refused = false;
    EACH_WITH (decide_refusal)
        refused |= observer->decide_refusal(site, ordinal);
    return refused;
}

void observers_changed(struct thread *thread, const struct heap_change *change) {
    if (!thread_is_fallback(thread))
        EACH_WITH (changed)
            observer->changed(thread, change);
}

void observers_found(const struct finding_entry *finding) {
    EACH_WITH (found)
        observer->found(finding);
}

bool observers_consume_signal(const siginfo_t *details, ucontext_t *context) {
    bool consumed = false;
    EACH_WITH (consume_signal)
        consumed = consumed || observer->consume_signal(details, context);
    return consumed;
}

void observers_ending(struct pause *pause, enum ending ending) {
    EACH_WITH (ending)
        observer->ending(pause, ending);
}

void observers_after_failed_exec(void) {
    EACH_WITH (after_failed_exec)
        observer->after_failed_exec();
}
