#include "preload/life/signals.h"

#include "block/diagnosis/faults.h"
#include "block/diagnosis/wild_pointers.h"
#include "block/layout/settings.h"
#include "block/lookup/lookup.h"
#include "block/storage/slots.h"
#include "os/next.h"
#include "preload/life/ending.h"
#include "preload/life/observer.h"
#include "preload/state/process.h"
#include "stack/capture.h"

enum { FIRST_QUEUED_SIGNAL = 32, UNHANDLED_FLAGS = SA_ONSTACK | SA_RESTART | SA_NODEFER };

// A handler reads an action without a lock, so a change is written beside the current one.
struct disposition {
    struct sigaction actions[2];
    _Atomic unsigned changes;
};

static struct disposition dispositions[NSIG];
static bool has_started;

static void on_signal(int number, siginfo_t *details, void *context);

static const struct sigaction *program_action(int number) {
    return &dispositions[number].actions[dispositions[number].changes % 2];
}

static bool is_handler(sighandler_t handler) {
    return handler != SIG_DFL && handler != SIG_IGN;
}

static bool is_ours(sighandler_t handler) {
    return (uintptr_t)handler == (uintptr_t)on_signal;
}

// Real-time signals are fatal too, but libraries pick a free one by finding it unhandled.
static bool is_fatal_by_default(int number) {
    const uint64_t harmless = signal_bit(SIGCHLD) | signal_bit(SIGCONT) | signal_bit(SIGURG) |
                              signal_bit(SIGWINCH) | signal_bit(SIGTSTP) | signal_bit(SIGTTIN) |
                              signal_bit(SIGTTOU) | signal_bit(SIGSTOP) | signal_bit(SIGKILL);
    return number < FIRST_QUEUED_SIGNAL && (harmless & signal_bit(number)) == 0;
}

// The first process of a container does not die of signals that it does not handle.
static bool needs_front(int number, sighandler_t handler) {
    return is_handler(handler) || number == SIGSEGV ||
           (handler == SIG_DFL && is_fatal_by_default(number) && process.id != 1);
}

// The kernel gets the program's flags and mask, so that its handler runs as it expects to.
static int install(int number, const struct sigaction *wanted) {
    if (!needs_front(number, wanted->sa_handler))
        return NEXT(sigaction)(number, wanted, NULL);
    struct sigaction front =
        is_handler(wanted->sa_handler) ? *wanted : (struct sigaction){.sa_flags = UNHANDLED_FLAGS};
    front.sa_sigaction = on_signal;
    front.sa_flags = (int)((unsigned)(front.sa_flags | SA_SIGINFO) & ~SA_RESETHAND);
    if (number != SIGSEGV)
        sigdelset(&front.sa_mask, SIGSEGV);
    return NEXT(sigaction)(number, &front, NULL);
}

static void remember_action(int number, const struct sigaction *action) {
    struct disposition *disposition = &dispositions[number];
    disposition->actions[(disposition->changes + 1) % 2] = *action;
    disposition->changes++;
}

static int set_action(int number, const struct sigaction *action) {
    remember_action(number, action);
    return install(number, action);
}

// For SA_RESETHAND. The program makes no call here, so its seccomp filter may refuse glibc's.
static void reset_action(int number) {
    struct sigaction reset = *program_action(number);
    reset.sa_handler = SIG_DFL;
    bool is_self = process_is_self();
    if (is_self)
        remember_action(number, &reset);
    struct kernel_action action = signal_action(number);
    if (is_self && needs_front(number, SIG_DFL)) {
        action.flags |= UNHANDLED_FLAGS;
        action.mask = 0;
    } else {
        action.handler = NULL;
    }
    signal_change_action(number, &action);
}

int signals_change_action(int number, const struct sigaction *action, struct sigaction *before) {
    struct sigaction current;
    if (!has_started || NEXT(sigaction)(number, NULL, &current) != 0)
        return NEXT(sigaction)(number, action, before);
    if (is_ours(current.sa_handler))
        current = *program_action(number);
    int result = 0;
    // A child of vfork shares our table but not our handlers.
    if (action != NULL && (!process_is_self() || is_ours(action->sa_handler)))
        result = NEXT(sigaction)(number, action, NULL);
    else if (action != NULL)
        result = set_action(number, action);
    if (result == 0 && before != NULL)
        *before = current;
    return result;
}

static void stand_in_front(int number) {
    struct sigaction action;
    if (NEXT(sigaction)(number, NULL, &action) == 0 && !is_ours(action.sa_handler))
        set_action(number, &action);
}

void signals_notice_action(int number) {
    if (has_started && process_is_self())
        stand_in_front(number);
}

sighandler_t signals_program_handler(int number, sighandler_t reported) {
    return is_ours(reported) ? program_action(number)->sa_handler : reported;
}

bool signals_handler_sees_context(int number) {
    const struct sigaction *action = program_action(number);
    return is_handler(action->sa_handler) && (action->sa_flags & SA_SIGINFO) != 0;
}

void signals_start(void) {
    has_started = true;
    for (int number = 1; number < FIRST_QUEUED_SIGNAL; number++) {
        if (is_fatal_by_default(number))
            stand_in_front(number);
    }
}

// Raised by the instruction itself, which runs again when the handler returns.
static bool is_fault(const siginfo_t *details) {
    int number = details->si_signo;
    return details->si_code > 0 &&
           (number == SIGSEGV || number == SIGBUS || number == SIGILL || number == SIGFPE);
}

struct arrival {
    const siginfo_t *details;
    ucontext_t *context;
    bool was_handled;
};

static void explain_fault(void *argument) {
    struct arrival *arrival = argument;
    struct thread *thread = thread_enter();
    struct registers registers;
    registers_of_context(&registers, arrival->context);
    if (!thread_is_fallback(thread))
        thread->current_stack = stack_of_registers(&registers);
    enum access access =
        context_fault_is_write(arrival->context, arrival->details) ? ACCESS_WRITE : ACCESS_READ;
    arrival->was_handled =
        diagnose_fault((uintptr_t)arrival->details->si_addr, access, thread->current_stack);
    thread_leave(thread);
}

static bool handle_guard_page_fault(const siginfo_t *details, ucontext_t *context) {
    uintptr_t address = (uintptr_t)details->si_addr;
    struct arrival arrival = {details, context, false};
    if (details->si_signo == SIGSEGV && is_heap_address(address) && address != *context_pc(context))
        thread_work_on_signal_stack(explain_fault, &arrival);
    return arrival.was_handled;
}

static uintptr_t wild_pointer_of(const struct arrival *arrival) {
    int number = arrival->details->si_signo;
    bool is_memory_fault = is_fault(arrival->details) && (number == SIGSEGV || number == SIGBUS);
    uintptr_t pointer =
        is_memory_fault ? context_wild_pointer(arrival->context, arrival->details) : 0;
    return pointer > ADDRESS_MASK ? pointer : 0;
}

static void end_process(void *argument) {
    const struct arrival *arrival = argument;
    end_by_signal(arrival->details, arrival->context, wild_pointer_of(arrival));
}

static NOINLINE void die(const siginfo_t *details, ucontext_t *context) {
    thread_work_on_signal_stack(end_process, &(struct arrival){details, context, false});
    if (!is_fault(details))
        signal_die(details->si_signo);
    signal_set_default(details->si_signo);
}

static void check_heap(void *argument) {
    const struct arrival *arrival = argument;
    check_before_handler(arrival->context, wild_pointer_of(arrival));
}

// SIGSEGV is blocked in its own handler, so there --exact cannot wait for a closed page to fault.
static void do_without_faults(void) {
    struct thread *thread = thread_enter();
    slots_mark_freed();
    thread_leave(thread);
}

// The program's handler may end the process in a way that we do not see, as abort() goes on to do.
static NOINLINE void prepare_for_handler(const siginfo_t *details, ucontext_t *context) {
    int number = details->si_signo;
    struct arrival arrival = {details, context, false};
    // It inherits the mask of a call that it interrupts, such as ppoll, which may block our faults.
    if (number != SIGSEGV)
        signals_change_mask(SIG_UNBLOCK, signal_bit(SIGSEGV));
    else if (settings.has_shadow && !thread_is_inside())
        do_without_faults();
    if (number == SIGABRT || is_pattern_pointer(wild_pointer_of(&arrival)))
        thread_work_on_signal_stack(check_heap, &arrival);
    if (((unsigned)program_action(number)->sa_flags & SA_RESETHAND) != 0)
        reset_action(number);
}

static NOINLINE bool try_to_handle(siginfo_t *details, ucontext_t *context) {
    int number = details->si_signo;
    if (is_fault(details))
        return careful_load_recover(context) || handle_guard_page_fault(details, context);
    // Deferring would reorder those that queue, and part a trap from its instruction.
    bool can_wait = number < FIRST_QUEUED_SIGNAL && number != SIGTRAP && number != SIGSYS;
    return (can_wait && thread_defer_signal(details, context)) ||
           observers_consume_signal(details, context);
}

static void on_signal(int number, siginfo_t *details, void *context) {
    if (try_to_handle(details, context))
        return;
    const struct sigaction *action = program_action(number);
    void (*handler)(int, siginfo_t *, void *) = action->sa_sigaction;
    if (is_handler(action->sa_handler)) {
        prepare_for_handler(details, context);
        handler(number, details, context); // a tail call, so that it sees no frame of ours
    } else if (is_fault(details) ||
               (action->sa_handler == SIG_DFL && is_fatal_by_default(number))) {
        die(details, context);
    }
}
