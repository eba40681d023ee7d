// An observer is a feature that an option turns on, and that follows the process from the side:
// tracing, refusing allocations, dumps. It is one file that defines OBSERVER(name) = {...}.
#pragma once

#include "preload/life/pause.h"

// An allocation has only `address`, a free only `old_address`, and a realloc both.
struct heap_change {
    uintptr_t old_address;
    uintptr_t address;
    size_t size;      // the block's new size, or else its last
    size_t alignment; // 0 if none was asked for
    const struct site *site;
    size_t old_size;   // of the block at `old_address`
    uint32_t old_site; // the id of the site that allocated it
};

// All but `start` may be NULL, and all but that and `consume_signal` run inside the library.
struct observer {
    // Reads its options, and returns whether to be called from now on.
    bool (*start)(void);
    void (*after_fork)(void); // in the child, which has a new record

    // Returns true to fail this allocation. Setting it turns the fast path off. `ordinal` counts
    // the site's requests from 1.
    bool (*decide_refusal)(const struct site *site, uint64_t ordinal);

    // Called before the memory of `old_address` can be handed out again. Not told of what a signal
    // handler does that has interrupted the library.
    void (*changed)(struct thread *thread, const struct heap_change *change);

    // Locks may be held; see thread_after_leaving().
    void (*found)(const struct finding_entry *finding);

    // Before the program's handler, and outside the library unless it is a trap or queues.
    // True if the signal was for the observer.
    bool (*consume_signal)(const siginfo_t *details, ucontext_t *context);

    // After the final checks, with the world stopped. An exec may yet fail.
    void (*ending)(struct pause *pause, enum ending ending);
    void (*after_failed_exec)(void);
};

#define OBSERVER(name)                                                                             \
    static const struct observer name;                                                             \
    static const struct observer *const name##_entry __attribute__((section("observers"), used)) = \
        &(name);                                                                                   \
    static const struct observer name

extern bool changes_are_observed INTERNAL;

void observers_start(void);

// For one that the program turns on later.
void observers_add_once(const struct observer *observer);

void observers_after_fork(void);
bool observers_decide_refusal(const struct site *site, uint64_t ordinal);
void observers_changed(struct thread *thread, const struct heap_change *change);
void observers_found(const struct finding_entry *finding);
bool observers_consume_signal(const siginfo_t *details, ucontext_t *context);
void observers_ending(struct pause *pause, enum ending ending);
void observers_after_failed_exec(void);
