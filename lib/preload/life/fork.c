#include "preload/life/fork.h"

#include "leak/thread_stacks.h"
#include "os/changed_pages.h"
#include "os/glibc.h"
#include "preload/life/locks.h"
#include "preload/life/observer.h"
#include "preload/report/entries.h"
#include "preload/report/error_stream.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

#include <pthread.h>
#include <sys/mman.h>

static bool unwiped = true;
static bool *wiped_by_fork = &unwiped;
const bool *fork_is_accounted_for = &unwiped;

static THREAD_LOCAL struct thread *forking_thread;
static THREAD_LOCAL bool holds_streams, holds_locks;

// A lone thread needs none, and releasing them would make both processes copy every page with one.
static void take_locks(void) {
    fork_catch_up();
    forking_thread = thread_enter();
    changed_pages_stop();
    holds_locks = !thread_is_fallback(forking_thread) && !__libc_single_threaded;
    if (holds_locks)
        all_locks_each(lock_acquire);
}

static void release_locks(void) {
    if (holds_locks)
        all_locks_each(lock_release);
    thread_leave(forking_thread);
}

static void start_over(void) {
    *wiped_by_fork = true;
    all_locks_reset();
    process.id = system_process_id();
    process.is_forked = true;
    threads_start_over();
    thread_stacks_keep_only_own();
    pause_start_over();
    error_stream_drop_copy();
    record_open_for_child();
    if (process.is_bystander && !process_runs_natively() && record_is_collected())
        record_notice(NOTICE_NOT_CHECKED, "it has its own malloc");
    observers_after_fork();
}

// fork() goes on to lock the list of streams, whose holder may be waiting for a thread in malloc.
// So that comes first, as it does for glibc's own heap. fork() resets it in the child.
static void before_fork(void) {
    holds_streams = !__libc_single_threaded;
    if (holds_streams)
        glibc_lock_streams();
    take_locks();
}

static void in_parent(void) {
    release_locks();
    if (holds_streams)
        glibc_unlock_streams();
}

static void in_child(void) {
    changed_pages_start();
    start_over();
    thread_leave(forking_thread);
}

pid_t fork_with_care(pid_t (*make_child)(void)) {
    take_locks();
    pid_t child = make_child();
    if (child == 0)
        in_child();
    else
        release_locks();
    return child;
}

void fork_account_for_raw_child(void) {
    struct thread *thread = thread_enter();
    changed_pages_stop(); // its parent has not noticed the fork, and may leave the same pages out
    start_over();
    thread_leave(thread);
}

void forks_start(void) {
    uintptr_t page = align_up((uintptr_t)memory_permanent(2 * page_size), page_size);
    if (page != 0 && SYSTEM_CALL(madvise, page, page_size, MADV_WIPEONFORK) == 0) {
        wiped_by_fork = (bool *)page;
        *wiped_by_fork = true;
        fork_is_accounted_for = wiped_by_fork;
    }
    pthread_atfork(before_fork, in_parent, in_child);
}
