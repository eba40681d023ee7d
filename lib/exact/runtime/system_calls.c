#include "exact/runtime/system_calls.h"

#include "exact/runtime/callouts.h"
#include "exact/runtime/following.h"
#include "exact/runtime/mappings.h"
#include "exact/runtime/resume.h"
#include "exact/runtime/signals.h"
#include "exact/runtime/tasks.h"
#include "exact/translate/system_call.h"
#include "os/system.h"

#include <asm/prctl.h>
#include <errno.h>

static bool creates_task(long number) {
    return number == SYS_clone || number == SYS_clone3 || number == SYS_fork || number == SYS_vfork;
}

static bool is_intercepted(long number, bool is_hosts) {
    if (creates_task(number) || number == SYS_rt_sigaction || number == SYS_rt_sigreturn ||
        number == SYS_exit)
        return true;
    return !is_hosts && (changes_mappings(number) || number == SYS_arch_prctl ||
                         number == SYS_rseq || host->wants_system_call(number));
}

void system_calls_start(void) {
    system_call_table_start(is_intercepted);
}

void system_call_return(struct thread_state *state, long result) {
    struct machine *machine = &state->machine;
    machine->registers[RAX] = (uint64_t)result;
    machine->registers[RCX] = state->own_exit.pc + SYSTEM_CALL_SIZE;
    machine->registers[R11] = machine->flags;
    resume_directly_at(state, machine->registers[RCX]);
}

// False if it is left to the translated code.
static bool try_to_make_call(struct thread_state *state, long *result) {
    uintptr_t unused = 0;
    bool is_hosts = host->treatment_of(state->own_exit.pc, &unused) == TREAT_AS_HOST;
    long number = (int)state->machine.registers[RAX];
    if (number == SYS_rt_sigreturn)
        translated_sigreturn(state);
    enum system_call_plan plan = is_hosts ? CALL_GOES_ON : callout_system_call(state, result);
    state->awaits_result = plan == CALL_GOES_ON_WATCHED;
    if (plan == CALL_IS_MADE)
        return true;

    if (number == SYS_rt_sigaction)
        *result = translated_sigaction(state);
    else if (creates_task(number))
        *result = translated_clone(state);
    else if (changes_mappings(number))
        *result = translated_mapping_call(state);
    else if (number == SYS_rseq) // the kernel would not recognise a translated critical section
        *result = -ENOSYS;
    else
        return false;
    return true;
}

void system_call_dispatch(struct thread_state *state) {
    const uint64_t *registers = state->machine.registers;
    long result = 0;
    if (registers[RAX] == SYS_arch_prctl && (int)registers[RDI] == ARCH_SET_GS) {
        note_shortfall("it uses the gs register", state->own_exit.pc);
        state->resume = state->own_exit.pc;
    } else if (try_to_make_call(state, &result)) {
        system_call_return(state, result);
    } else {
        state->has_exited = registers[RAX] == SYS_exit;
        state->resume = (uintptr_t)(state->awaits_result ? following_code_for_system_call(state)
                                                         : state->own_exit.continuation);
    }
}
