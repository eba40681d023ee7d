// The functions with which a program sets up its signals. See life/signals.h.
#include "os/next.h"
#include "preload/calls/bounds.h"
#include "preload/calls/system_calls.h"
#include "preload/entry/masks.h"
#include "preload/life/signals.h"
#include "preload/state/thread.h"

EXPORT int sigaction(int number, const struct sigaction *action, struct sigaction *before) {
    note_write(before, sizeof *before);
    return signals_change_action(number, action, before);
}

typedef sighandler_t handler_setter(int number, sighandler_t handler);

// Each setter has flags of its own, and calls sigaction() from within glibc.
static sighandler_t set_handler(handler_setter *set, int number, sighandler_t handler) {
    sighandler_t before = set(number, handler);
    if (before == SIG_ERR)
        return before;
    before = signals_program_handler(number, before);
    signals_notice_action(number);
    return before;
}

#define DEFINE_SETTER(name)                                                                        \
    DEFINE_EXPORT(sighandler_t, name, (int number, sighandler_t handler)) {                        \
        return set_handler(NEXT_NAMED(handler_setter, #name), number, handler);                    \
    }

DEFINE_SETTER(signal)
DEFINE_SETTER(bsd_signal)
DEFINE_SETTER(ssignal)
DEFINE_SETTER(sysv_signal)
DEFINE_SETTER(__sysv_signal)

// It also blocks the signal, for SIG_HOLD, or else unblocks it.
DEFINE_EXPORT(sighandler_t, sigset, (int number, sighandler_t handler)) {
    bool was_held = number == SIGSEGV && this_thread.blocks_faults;
    sighandler_t before = set_handler(NEXT_NAMED(handler_setter, "sigset"), number, handler);
    if (before == SIG_ERR)
        return before;
    masks_note_change(handler == SIG_HOLD ? SIG_BLOCK : SIG_UNBLOCK, signal_bit(number));
    return was_held ? SIG_HOLD : before;
}

EXPORT int sigaltstack(const stack_t *stack, stack_t *before) {
    check_system_call(SYS_sigaltstack, (const long[6]){(long)stack, (long)before});
    bool disables = stack != NULL && (stack->ss_flags & SS_DISABLE) != 0;
    int result = NEXT(sigaltstack)(stack, before);
    if (result != 0 || this_thread.own == NULL)
        return result;
    if (before != NULL && (uintptr_t)before->ss_sp == this_thread.own->signal_stack.start)
        *before = (stack_t){.ss_flags = SS_DISABLE};
    if (disables)
        thread_use_signal_stack();
    return result;
}
