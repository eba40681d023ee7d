// Each thread's state, and how a thread enters and leaves the library.
//
// Signals that arrive inside, but for real-time ones, wait until the thread leaves. So the
// program's handlers, and whoever stops the world, never find a block half made or a lock of ours
// held.
#pragma once

#include "block/allocation/allocator.h"
#include "leak/roots.h"
#include "os/system.h"

enum { THREAD_VACANT = 0, THREAD_RESERVED = -1 };

struct thread {
    struct thread *when_outside;      // itself, or NULL for the fallback state
    const struct site *current_stack; // that of the call or instruction being checked
    struct allocator allocator;
    struct thread *older;
    _Atomic int id; // the kernel's
    uint32_t number;
    struct range signal_stack;
    struct trace_writer *trace_writer; // for --trace
    // From pthread_create() to the new thread.
    void *(*routine)(void *);
    void *argument;
    size_t stack_size;
    bool blocks_faults;
};

// Kept in thread-local storage, unlike struct thread, which outlives its thread.
struct thread_locals {
    struct thread *outside; // NULL while inside, and before the first entry
    struct thread *own;
    uint64_t deferred_signals;
    unsigned fallback_entries; // how many calls on this thread are using the fallback state
    void (*after_leaving)(void);
    bool leaves_slowly;           // one of the three above needs attention
    bool blocks_faults;           // the program believes that it has blocked SIGSEGV
    void *displaced_signal_stack; // the program's while ours replaces it, for the leak scan to find
};

extern THREAD_LOCAL struct thread_locals this_thread INTERNAL;

// On first entry this adopts a state. If a signal handler has interrupted the library all the same,
// or there is no memory, it gives a fallback state whose allocator works without locks.
struct thread *thread_enter_slowly(void);
void thread_leave_slowly(const struct thread *thread);

// NULL where thread_enter_slowly() is needed.
ALWAYS_INLINE struct thread *thread_try_enter(void) {
    struct thread *thread = this_thread.outside;
    this_thread.outside = NULL;
    atomic_signal_fence(memory_order_seq_cst);
    return thread;
}

ALWAYS_INLINE struct thread *thread_enter(void) {
    struct thread *thread = thread_try_enter();
    return LIKELY(thread != NULL) ? thread : thread_enter_slowly();
}

ALWAYS_INLINE void thread_leave(const struct thread *thread) {
    ASSERT(this_thread.outside == NULL);
    atomic_signal_fence(memory_order_seq_cst);
    this_thread.outside = thread->when_outside;
    atomic_signal_fence(memory_order_seq_cst);
    if (UNLIKELY(this_thread.leaves_slowly))
        thread_leave_slowly(thread);
}

static inline bool thread_is_inside(void) {
    return this_thread.outside == NULL && this_thread.own != NULL;
}

static inline bool thread_is_fallback(const struct thread *thread) {
    return thread->when_outside == NULL;
}

static inline bool thread_uses_fallback(void) {
    return this_thread.fallback_entries != 0;
}

// From inside: runs `callback` as soon as the thread is outside, where it may begin a pause.
void thread_after_leaving(void (*callback)(void));

// A signal_deferrer.
bool thread_defer_signal(siginfo_t *details, ucontext_t *context);

// Runs on the first entry into the library, which can come before its constructor. It is defined in
// life/start.c.
void library_prepare(void);

// A numbered state for a thread that is about to start, which then adopts it. NULL without memory.
// NULL also in a process that runs natively, whose threads so always miss the fast paths.
struct thread *thread_reserve(void);
void thread_adopt(struct thread *thread);

// Gives the calling thread a stack for signals, so that overflowing its own still gets a report.
void thread_use_signal_stack(void);

// For a signal handler, whose stack may be a tiny one of the program's: runs `work` on ours, with
// only faults unblocked.
void thread_work_on_signal_stack(void (*work)(void *), void *argument);

struct thread_totals {
    uint64_t blocks; // ever allocated
    uint64_t live_bytes;
};
struct thread_totals threads_totals(void);

// glibc would have kept each thread's argument where the leak scan finds it.
void threads_visit_arguments(struct root_visitor *visitor);

// In the child of a fork: only the caller lives on, and all blocks so far are inherited.
void threads_start_over(void);
bool block_is_inherited(const struct block *block);

void threads_each_lock(lock_action *action);
