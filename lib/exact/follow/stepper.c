#include "exact/follow/stepper.h"

#include "exact/cache/area.h"
#include "exact/cache/thread_state.h"
#include "os/cpu.h"

void stepper_enter(struct machine *machine, bool with_vectors) INTERNAL;

__attribute__((used)) static void share_constants(void) {
    SHARE(STATE_STEPPED, offsetof(struct thread_state, stepped));
    SHARE(STATE_STEP_CODE, offsetof(struct thread_state, step_code));
    SHARE(STATE_STACK, offsetof(struct thread_state, stack_in_step));
    SHARE(STATE_SPARE, offsetof(struct thread_state, spare_registers));
    SHARE(MACHINE_FLAGS, offsetof(struct machine, flags));
    SHARE(MACHINE_VECTORS, offsetof(struct machine, vector_state));
    SHARE(STEP_COMPONENTS, VECTOR_STATE_COMPONENTS);
}

// clang-format off
__asm__(".macro all_but_rdi action\n"
        "    \\action rax, 0; \\action rcx, 1; \\action rdx, 2; \\action rbx, 3\n"
        "    \\action rsp, 4; \\action rbp, 5; \\action rsi, 6\n"
        "    .irp number, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    \\action r\\number, \\number\n"
        "    .endr\n"
        ".endm\n"
        ".macro from_machine name, number\n"
        "    movq 8 * \\number(%rdi), %\\name\n"
        ".endm\n"
        ".macro to_machine name, number\n"
        "    movq %\\name, 8 * \\number(%rdi)\n"
        ".endm\n"
        ".macro if_with_vectors instruction\n"
        "    testb %sil, %sil\n"
        "    jz 1f\n"
        "    movl $STEP_COMPONENTS, %eax\n"
        "    xorl %edx, %edx\n"
        "    \\instruction MACHINE_VECTORS(%rdi)\n"
        "1:\n"
        ".endm\n"

        ".text\n"
        LABEL(stepper_enter)
        "    .irp name, rbx, rbp, r12, r13, r14, r15, rsi\n"
        "    pushq %\\name\n"
        "    .endr\n"
        "    movq %rdi, %gs:STATE_STEPPED\n"
        "    movq %rsp, %gs:STATE_STACK\n"
        "    if_with_vectors xrstor64\n"
        "    pushq MACHINE_FLAGS(%rdi)\n"
        "    popfq\n"
        "    all_but_rdi from_machine\n"
        "    from_machine rdi, 7\n"
        "    jmp *%gs:STATE_STEP_CODE\n"

        LABEL(stepper_done)
        "    movq %rdi, %gs:STATE_SPARE\n"
        "    movq %gs:STATE_STEPPED, %rdi\n"
        "    all_but_rdi to_machine\n"
        "    movq %gs:STATE_SPARE, %rax\n"
        "    to_machine rax, 7\n"
        "    movq %gs:STATE_STACK, %rsp\n"
        "    pushfq\n"
        "    popq MACHINE_FLAGS(%rdi)\n"
        "    popq %rsi\n"
        "    if_with_vectors xsave64\n"
        "    .irp name, r15, r14, r13, r12, rbp, rbx\n"
        "    popq %\\name\n"
        "    .endr\n"
        "    ret");
// clang-format on

bool stepper_run(const struct step *step, struct machine *machine, uint64_t base) {
    struct thread_state *state = this_state();
    uint64_t unused = 0;
    uint64_t *lent = step->base != NO_REGISTER ? &machine->registers[step->base] : &unused;
    uint64_t own_value = *lent;
    *lent = base;
    state->step_code = (uintptr_t)step->code;
    state->step_has_faulted = false;
    stepper_enter(machine, step->uses_vector_state);
    *lent = own_value;
    return !state->step_has_faulted;
}

bool stepper_catch_fault(ucontext_t *context, const siginfo_t *details) {
    struct mark mark;
    if (details->si_code <= 0 || !mark_at(*context_pc(context), &mark) || mark.kind != MARK_STEP)
        return false;
    this_state()->step_has_faulted = true;
    *context_pc(context) = (uintptr_t)stepper_done;
    return true;
}

static uintptr_t segment_start(const struct step *step) {
    return step->memory.address.segment == SEGMENT_FS ? (uintptr_t)__builtin_thread_pointer() : 0;
}

uintptr_t operand_address(const struct step *step, const uint64_t *registers) {
    struct address address = step->memory.address;
    uintptr_t sum = segment_start(step) + step->memory.fixed + (uintptr_t)address.displacement;
    sum += address.base != NO_REGISTER ? registers[address.base] : 0;
    return sum + (address.index != NO_REGISTER ? registers[address.index] * address.scale : 0);
}

uint64_t base_for(const struct step *step, uintptr_t address) {
    return address - segment_start(step);
}
