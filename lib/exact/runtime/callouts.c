#include "exact/runtime/callouts.h"

#include "exact/translate/host.h"
#include "os/memory.h"
#include "os/shadow.h"
#include "os/system.h"

// The host's careful loads may fault. If the program is on its signal stack and we are not, the
// kernel would put that signal's frame over the program's frames. So the stack is turned off.
static stack_t put_signal_stack_aside(const struct thread_state *state) {
    stack_t stack = {.ss_flags = SS_DISABLE};
    if (range_holds(state->signal_stack, state->machine.registers[RSP]))
        SYSTEM_CALL(sigaltstack, &(stack_t){.ss_flags = SS_DISABLE}, &stack);
    return stack;
}

static void put_signal_stack_back(const stack_t *stack) {
    if (stack->ss_flags != SS_DISABLE)
        SYSTEM_CALL(sigaltstack, stack, NULL);
}

static bool show_access(const struct memory_access *access) {
    struct range first_bytes = {access->range.start, access->range.start + access->width};
    if (!shadow_is_covered(first_bytes) && memory_is_readable(first_bytes.start))
        shadow_cover(first_bytes);
    // Whatever it does with unwritten bytes, nobody follows that.
    shadow_set_written(access->range);
    return host->examine(access);
}

void callout_examine(struct thread_state *state) {
    stack_t stack = put_signal_stack_aside(state);
    accesses_each(state->own_exit.pc, &state->machine, show_access);
    put_signal_stack_back(&stack);
}

enum system_call_plan callout_system_call(struct thread_state *state, long *result) {
    const long *registers = (const long *)state->machine.registers;
    const long arguments[] = {registers[RDI], registers[RSI], registers[RDX],
                              registers[R10], registers[R8],  registers[R9]};
    stack_t stack = put_signal_stack_aside(state);
    // A stack that is taken meanwhile starts with a return address.
    state->own_exit.pc += SYSTEM_CALL_SIZE;
    enum system_call_plan plan = host->before_system_call((int)registers[RAX], arguments, result);
    state->own_exit.pc -= SYSTEM_CALL_SIZE;
    put_signal_stack_back(&stack);
    return plan;
}

bool callout_review_system_call(struct thread_state *state, bool is_hosts) {
    state->own_exit.pc += SYSTEM_CALL_SIZE;
    bool keeps_memory = host->following->review_system_call(state->machine.registers, is_hosts);
    state->own_exit.pc -= SYSTEM_CALL_SIZE;
    return keeps_memory;
}

void callout_native_call(struct thread_state *state) {
    uint64_t *registers = state->machine.registers;
    stack_t stack = put_signal_stack_aside(state);
    ((void (*)(void *))registers[RDI])((void *)registers[RSI]);
    put_signal_stack_back(&stack);
    state->own_exit.pc = *(const uintptr_t *)registers[RSP];
    registers[RSP] += sizeof(uintptr_t);
}
