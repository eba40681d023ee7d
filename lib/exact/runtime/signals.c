#include "exact/runtime/signals.h"

#include "exact/follow/stepper.h"
#include "exact/runtime/cache_lock.h"
#include "exact/runtime/contexts.h"
#include "exact/runtime/resume.h"
#include "exact/runtime/switch.h"
#include "os/memory.h"
#include "os/system.h"

#include <stdatomic.h>
#include <string.h>

// A thunk stands for one handler for good. So the kernel's table stays the only one, and a child
// of vfork, which shares our memory but not that table, changes nothing for its parent.
#define WITHOUT_DETAILS (UINT64_C(1) << 63) // the action had no SA_SIGINFO
static _Atomic uint64_t handlers[THUNK_COUNT];

static uintptr_t handler_of(size_t thunk) {
    return handlers[thunk] & ~WITHOUT_DETAILS;
}

static size_t thunk_at(const struct kernel_action *action) {
    return ((uintptr_t)action->handler - (uintptr_t)switch_thunks) / THUNK_SIZE;
}

static void put_thunk_in_front(struct kernel_action *action) {
    uint64_t wanted =
        (uintptr_t)action->handler | ((action->flags & SA_SIGINFO) == 0 ? WITHOUT_DETAILS : 0);
    if ((uintptr_t)action->handler <= (uintptr_t)SIG_IGN || thunk_at(action) < THUNK_COUNT)
        return;
    for (size_t thunk = 0; thunk < THUNK_COUNT; thunk++) {
        uint64_t present = 0;
        if (atomic_compare_exchange_strong(&handlers[thunk], &present, wanted) ||
            present == wanted) {
            action->handler = (__typeof__(action->handler))(switch_thunks + thunk * THUNK_SIZE);
            action->flags |= SA_SIGINFO;
            return;
        }
    }
    note_shortfall("it installed too many different signal handlers", (uintptr_t)action->handler);
}

static void take_thunk_away(struct kernel_action *action) {
    size_t thunk = thunk_at(action);
    if (thunk >= THUNK_COUNT)
        return;
    action->handler = (__typeof__(action->handler))handler_of(thunk);
    if ((handlers[thunk] & WITHOUT_DETAILS) != 0)
        action->flags &= ~(unsigned long)SA_SIGINFO;
}

void translated_signals_start(void) {
    static const struct action_filter filter = {put_thunk_in_front, take_thunk_away};
    signal_action_filter = &filter;
    for (int number = 1; number < NSIG; number++) {
        struct kernel_action action = signal_action(number);
        if ((uintptr_t)action.handler > (uintptr_t)SIG_IGN)
            signal_change_action(number, &action);
    }
}

long translated_sigaction(struct thread_state *state) {
    uint64_t registers[GENERAL_REGISTER_COUNT];
    struct kernel_action action;
    memcpy(registers, state->machine.registers, sizeof registers);
    if (registers[RSI] != 0 &&
        ends_can_be_read((struct range){registers[RSI], registers[RSI] + sizeof action})) {
        action = *(const struct kernel_action *)registers[RSI];
        put_thunk_in_front(&action);
        registers[RSI] = (uintptr_t)&action;
    }
    long result = switch_system_call(registers, NULL);
    if (result == 0 && registers[RDX] != 0)
        take_thunk_away((struct kernel_action *)registers[RDX]);
    return result;
}

static const char single_stepped[] = "it single-stepped itself";

static bool is_single_stepping(const ucontext_t *context) {
    return (context->uc_mcontext.gregs[REG_EFL] & FLAG_TRAP) != 0;
}

// The first trap is due after the instruction that follows popf, but came after added code.
static bool is_early_step(ucontext_t *context) {
    enum { POPF = 0x9d };
    const siginfo_t *details = details_of(context);
    uintptr_t before = *context_pc(context) - 1;
    return details->si_signo == SIGTRAP && details->si_code == TRAP_TRACE &&
           memory_is_readable(before) && *(const uint8_t *)before == POPF;
}

_Noreturn void translated_sigreturn(struct thread_state *state) {
    ucontext_t *context = (ucontext_t *)state->machine.registers[RSP];
    uintptr_t *pc = context_pc(context);
    if (is_single_stepping(context)) {
        note_shortfall(single_stepped, *pc);
    } else {
        bool was_examined = context_was_examined(context);
        lock_cache();
        resume_at(state, *pc, was_examined ? ENTRY_UNCHECKED : ENTRY_DIRECT);
        unlock_cache();
        *pc = state->resume;
    }
    switch_return_from_signal(context);
}

// A check has faulted if the address is wild, or its shadow memory is not mapped yet.
static _Noreturn void examine_instead(struct thread_state *state, ucontext_t *context) {
    state->own_exit = (struct cache_exit){.pc = *context_pc(context), .reason = EXIT_TO_EXAMINE};
    state->exit = &state->own_exit;
    *context_pc(context) = (uintptr_t)switch_leave;
    switch_return_from_signal(context);
}

static void prepare_handler(struct thread_state *state, ucontext_t *context, uintptr_t handler) {
    uint64_t *registers = state->machine.registers;
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++)
        registers[name] = *context_register(context, name);
    registers[RAX] = 0;
    registers[RDI] = (uint64_t)details_of(context)->si_signo;
    registers[RSI] = (uintptr_t)details_of(context);
    registers[RDX] = (uintptr_t)context;
    registers[RSP] = (uintptr_t)context - sizeof(void *);
    uintptr_t signal_stack = (uintptr_t)context->uc_stack.ss_sp;
    state->signal_stack = (struct range){signal_stack, signal_stack + context->uc_stack.ss_size};
    state->own_exit = (struct cache_exit){.pc = handler, .reason = EXIT_TO_RESUME};
    state->exit = &state->own_exit;
}

struct signal_route translator_route_signal(ucontext_t *context, uint64_t mask, size_t thunk) {
    if (stepper_catch_fault(context, details_of(context)))
        switch_return_from_signal(context);
    enum interrupted interrupted = context_restore(context, handler_of);
    if (interrupted == INTERRUPTED_NATIVE_CODE) {
        signals_change_mask(SIG_SETMASK, mask);
        return (struct signal_route){NULL, handler_of(thunk)};
    }
    struct thread_state *state = this_state();
    if (interrupted == INTERRUPTED_BY_CHECK)
        examine_instead(state, context);
    if (is_early_step(context)) {
        note_shortfall(single_stepped, *context_pc(context));
        switch_return_from_signal(context);
    }
    prepare_handler(state, context, handler_of(thunk));
    state->signal_mask = mask;
    return (struct signal_route){state, 0};
}
