#include "preload/state/thread.h"

#include "preload/state/process.h"

// Nothing tells us when a thread has made its last call. So a new thread checks a few states for
// one whose thread has exited, and reuses it with its runs and batches.
enum { STATES_TRIED = 8 };

THREAD_LOCAL struct thread_locals this_thread;

static struct lock lock;
static struct thread *_Atomic newest;
static struct thread *next_to_try;
static struct thread fallback;
static uint32_t thread_count;
static uint64_t blocks_of_finished;

// Blocks are inherited if an earlier thread allocated them, or the forking one before the fork.
static struct {
    uint32_t first_own_thread;
    uint32_t forking_thread;
    uint64_t sequence;
    uint64_t blocks;
} last_fork;

// The signal stack comes first, so that it overflows into the inaccessible page below.
static struct thread *create_state(void) {
    char *memory = memory_map_internal(GRANULE + sizeof(struct thread));
    if (memory == NULL)
        return NULL;
    struct thread *thread = (struct thread *)(memory + GRANULE);
    if (!allocator_prepare(&thread->allocator)) {
        memory_unmap_internal(memory, GRANULE + sizeof *thread);
        return NULL;
    }
    thread->signal_stack = (struct range){(uintptr_t)memory, (uintptr_t)thread};
    thread->when_outside = thread;
    thread->older = newest;
    newest = thread;
    return thread;
}

static struct thread *find_vacant_state(void) {
    for (int tried = 0; tried < STATES_TRIED && newest != NULL; tried++) {
        struct thread *thread = next_to_try != NULL ? next_to_try : newest;
        int id = thread->id;
        next_to_try = thread->older;
        if (id == THREAD_VACANT || (id != THREAD_RESERVED && !system_thread_exists(id)))
            return thread;
    }
    return NULL;
}

struct thread *thread_reserve(void) {
    if (process_runs_natively())
        return NULL;
    lock_acquire(&lock);
    struct thread *thread = find_vacant_state();
    thread = thread != NULL ? thread : create_state();
    if (thread != NULL) {
        blocks_of_finished += thread->allocator.sequence;
        thread->id = THREAD_RESERVED;
        thread->number = ++thread_count;
        thread->argument = NULL;
        allocator_assign(&thread->allocator, thread->number);
    }
    lock_release(&lock);
    return thread;
}

// A fault on a guard page would kill a thread that blocks SIGSEGV. So the signal stays unblocked,
// and the program is only told that it is blocked.
void thread_adopt(struct thread *thread) {
    thread->id = system_thread_id();
    this_thread.own = thread;
    if ((signals_change_mask(SIG_UNBLOCK, signal_bit(SIGSEGV)) & signal_bit(SIGSEGV)) != 0)
        this_thread.blocks_faults = true;
}

COLD struct thread *thread_enter_slowly(void) {
    struct thread *thread = NULL;
    if (this_thread.own == NULL) {
        this_thread.own = &fallback;
        library_prepare();
        thread = thread_reserve();
    }
    if (thread == NULL) {
        fallback.allocator.without_locks = true;
        this_thread.fallback_entries++;
        this_thread.leaves_slowly = true;
        return &fallback;
    }
    thread_adopt(thread);
    return thread;
}

bool thread_defer_signal(siginfo_t *details, ucontext_t *context) {
    if (!thread_is_inside() || this_thread.own == &fallback)
        return false;
    uint64_t bit = signal_bit(details->si_signo);
    signals_change_mask(SIG_BLOCK, bit);
    if (!signal_queue(system_thread_id(), details))
        return false;
    *(any_word *)&context->uc_sigmask |= bit;
    __atomic_fetch_or(&this_thread.deferred_signals, bit, __ATOMIC_RELAXED);
    this_thread.leaves_slowly = true;
    return true;
}

void thread_after_leaving(void (*callback)(void)) {
    this_thread.after_leaving = callback;
    this_thread.leaves_slowly = true;
}

COLD void thread_leave_slowly(const struct thread *thread) {
    if (thread_is_fallback(thread)) {
        this_thread.fallback_entries--;
        return;
    }
    this_thread.leaves_slowly = false;
    void (*callback)(void) =
        __atomic_exchange_n(&this_thread.after_leaving, NULL, __ATOMIC_RELAXED);
    uint64_t signals = __atomic_exchange_n(&this_thread.deferred_signals, 0, __ATOMIC_RELAXED);
    if (signals != 0)
        signals_change_mask(SIG_UNBLOCK, signals);
    if (callback != NULL)
        callback();
}

void thread_use_signal_stack(void) {
    struct range range = this_thread.own->signal_stack;
    stack_t stack = {.ss_sp = (void *)range.start, .ss_size = range.end - range.start};
    SYSTEM_CALL(sigaltstack, &stack, NULL);
}

struct signal_job {
    void (*work)(void *);
    void *argument;
    stack_t program_stack;
};

// The kernel would put a nested signal at the top of the program's stack, over the first one.
static void work_with_our_signal_stack(void *argument) {
    struct signal_job *job = argument;
    SYSTEM_CALL(sigaltstack, NULL, &job->program_stack);
    this_thread.displaced_signal_stack = job->program_stack.ss_sp;
    thread_use_signal_stack();
    job->work(job->argument);
    this_thread.displaced_signal_stack = NULL;
}

void thread_work_on_signal_stack(void (*work)(void *), void *argument) {
    __builtin_unwind_init(); // the caller's registers stay on its stack, where a leak scan looks
    struct signal_job job = {.work = work, .argument = argument};
    struct range stack =
        this_thread.own != NULL ? this_thread.own->signal_stack : (struct range){0, 0};
    uint64_t mask = signals_change_mask(
        SIG_SETMASK, ~(signal_bit(SIGSEGV) | signal_bit(SIGBUS) | signal_bit(WORLD_STOP_SIGNAL)));
    if (stack.start == 0 || range_holds(stack, (uintptr_t)&job)) {
        work(argument);
    } else {
        call_on_stack(&job, work_with_our_signal_stack, stack.end);
        SYSTEM_CALL(sigaltstack, &job.program_stack, NULL);
    }
    signals_change_mask(SIG_SETMASK, mask);
}

struct thread_totals threads_totals(void) {
    struct thread_totals totals = {blocks_of_finished - last_fork.blocks,
                                   fallback.allocator.live_bytes};
    for (const struct thread *thread = newest; thread != NULL; thread = thread->older) {
        totals.blocks += thread->allocator.sequence;
        totals.live_bytes += thread->allocator.live_bytes;
    }
    return totals;
}

void threads_visit_arguments(struct root_visitor *visitor) {
    for (const struct thread *thread = newest; thread != NULL; thread = thread->older) {
        int id = thread->id;
        visitor->root = (struct root){ROOT_REGISTERS, id, ""};
        if (id == THREAD_RESERVED || (id != THREAD_VACANT && system_thread_exists(id)))
            visitor->visit((const any_word *)&thread->argument, 1, 0, visitor->context);
    }
}

// The others may have been in the middle of a call, so their states are never used again.
void threads_start_over(void) {
    struct thread *self = this_thread.own;
    last_fork.blocks += threads_totals().blocks;
    last_fork.first_own_thread = thread_count + 1;
    last_fork.forking_thread = self->number;
    last_fork.sequence = self->allocator.sequence;
    for (struct thread *thread = newest; thread != NULL; thread = thread->older)
        thread->id = thread == self ? system_thread_id() : THREAD_RESERVED;
}

bool block_is_inherited(const struct block *block) {
    const struct label *label = block->label;
    return label->allocating_thread < last_fork.first_own_thread &&
           (label->allocating_thread != last_fork.forking_thread ||
            label->allocated.sequence <= last_fork.sequence);
}

void threads_each_lock(lock_action *action) {
    action(&lock);
}
