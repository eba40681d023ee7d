#include "exact/runtime/contexts.h"

#include "exact/runtime/resume.h"
#include "exact/runtime/switch.h"
#include "exact/runtime/third_look.h"
#include "os/memory.h"
#include "os/system.h"

#include <asm/prctl.h>

siginfo_t *details_of(ucontext_t *context) {
    return (siginfo_t *)((char *)context + KERNEL_CONTEXT_SIZE);
}

static bool is_fault(const siginfo_t *details) {
    int number = details->si_signo;
    return (number == SIGSEGV || number == SIGBUS || number == SIGILL) && details->si_code > 0;
}

// The routines of switch.c have no marks, so theirs are made up here.
static bool find_mark(uintptr_t pc, struct mark *mark) {
    if (is_between(pc, switch_leave, switch_saved)) {
        *mark = MARK(MARK_PC_IN_EXIT, 0);
    } else if (is_between(pc, switch_saved, switch_blocked) ||
               is_between(pc, switch_unblocked, switch_entered)) {
        *mark = MARK(MARK_PC_IN_EXIT, 0, .saved = EVERY_REGISTER);
    } else {
        return mark_at(pc, mark) && mark->kind != MARK_STEP;
    }
    return true;
}

static void apply_mark(struct mark mark, ucontext_t *context) {
    const struct thread_state *state = this_state();
    greg_t *slots = context->uc_mcontext.gregs;
    uintptr_t pc = mark.pc;
    if (mark.kind == MARK_PC_IN_R11)
        pc = (uintptr_t)slots[REG_R11];
    if (mark.kind == MARK_PC_IN_EXIT)
        pc = state->exit->pc;
    if (mark.kind == MARK_AFTER_SYSTEM_CALL)
        slots[REG_RCX] = (greg_t)pc;
    if (mark.has_flags_in_ax)
        slots[REG_EFL] = (greg_t)flags_with_ax((uint64_t)slots[REG_EFL], (uint64_t)slots[REG_RAX]);
    if (mark.has_pushed)
        slots[REG_RSP] += (greg_t)sizeof(void *);
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++) {
        if ((mark.saved & set_of(name)) != 0)
            *context_register(context, name) = state->machine.registers[name];
    }
    *context_pc(context) = pc;
}

// Some signals tell the instruction's address a second time.
static void correct_details(siginfo_t *details, uintptr_t translated_pc, uintptr_t pc) {
    int number = details->si_signo;
    if ((number == SIGILL || number == SIGFPE || number == SIGTRAP || number == SIGSYS) &&
        details->si_code > 0 && (uintptr_t)details->si_addr == translated_pc)
        details->si_addr = (void *)pc;
}

// The note is in a word of the frame that the kernel does not use, as handlers nest and may never
// return.
static void note_if_examined(ucontext_t *context, uintptr_t translated_pc) {
    const struct thread_state *state = this_state();
    bool is_entering = is_between(translated_pc, switch_unblocked, switch_entered);
    bool was_examined = (is_entering ? state->resume : translated_pc) == state->examined_code;
    context->uc_mcontext.__reserved1[0] = was_examined ? ~*context_pc(context) : 0;
}

bool context_was_examined(const ucontext_t *context) {
    return context->uc_mcontext.__reserved1[0] == ~(uint64_t)context->uc_mcontext.gregs[REG_RIP] &&
           context->uc_mcontext.__reserved1[0] != 0;
}

// gs belongs to a thread that has left the cache only if it has not set its own since, and a thread
// that such a one has started shares it.
static bool has_only_just_left(uintptr_t pc) {
    uintptr_t base = 0;
    return translator_shortfall().reason != NULL &&
           SYSTEM_CALL(arch_prctl, ARCH_GET_GS, &base) == 0 &&
           memory_owner(base) == OWNER_INTERNAL && this_state()->has_left &&
           this_state()->left_at == pc && this_state()->thread_id == system_thread_id();
}

// The earlier signal's context is restored first, and this one then has it entering its handler.
// NOLINTNEXTLINE(misc-no-recursion): once for each signal that was pending
static enum interrupted restore_in_thunk(ucontext_t *context, uintptr_t (*handler_of)(size_t)) {
    greg_t *slots = context->uc_mcontext.gregs;
    size_t thunk = (*context_pc(context) - (uintptr_t)switch_thunks) / THUNK_SIZE;
    const uintptr_t *frame = (const uintptr_t *)slots[REG_RSP];
    ucontext_t *earlier = (ucontext_t *)(frame + 1);
    enum interrupted interrupted = context_restore(earlier, handler_of);
    if (interrupted == INTERRUPTED_NATIVE_CODE)
        return interrupted;
    *context_pc(context) = handler_of(thunk < THUNK_COUNT ? thunk : (size_t)slots[REG_R15]);
    slots[REG_RDI] = details_of(earlier)->si_signo;
    slots[REG_RSI] = (greg_t)details_of(earlier);
    slots[REG_RDX] = (greg_t)earlier;
    slots[REG_RAX] = 0;
    context->uc_mcontext.__reserved1[0] = 0;
    if (interrupted == INTERRUPTED_BY_CHECK) { // it returns at once, and the check runs again
        *context_pc(context) = *frame;
        slots[REG_RSP] = (greg_t)earlier;
    }
    return INTERRUPTED_TRANSLATION;
}

// NOLINTNEXTLINE(misc-no-recursion): see restore_in_thunk
enum interrupted context_restore(ucontext_t *context, uintptr_t (*handler_of)(size_t thunk)) {
    uintptr_t pc = third_look_take_back(context);
    struct mark mark = MARK(MARK_BEFORE, pc);
    if (is_between(pc, switch_thunks, switch_signal_blocked))
        return restore_in_thunk(context, handler_of);
    if (!(is_fault(details_of(context)) && has_only_just_left(pc)) && !find_mark(pc, &mark))
        return INTERRUPTED_NATIVE_CODE;
    cancel_native_resumption(this_state());
    apply_mark(mark, context);
    note_if_examined(context, pc);
    correct_details(details_of(context), pc, *context_pc(context));
    return mark.kind == MARK_CHECK && is_fault(details_of(context)) ? INTERRUPTED_BY_CHECK
                                                                    : INTERRUPTED_TRANSLATION;
}
