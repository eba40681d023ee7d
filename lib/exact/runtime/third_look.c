#include "exact/runtime/third_look.h"

#include "exact/cache/thread_state.h"
#include "os/cpu.h"
#include "os/shadow.h"

extern code_label third_look_saved INTERNAL;
extern code_label third_look_end INTERNAL;

static const enum general_register spares[] = {RAX, RCX, RDX, RSI, RDI};

__attribute__((used)) static void share_constants(void) {
    SHARE(STATE_LOOK, offsetof(struct thread_state, look));
    SHARE(STATE_LOOKED_AT, offsetof(struct thread_state, looked_at));
    SHARE(STATE_AFTER_LOOK, offsetof(struct thread_state, after_look));
    SHARE(STATE_SPARES, offsetof(struct thread_state, spare_registers));
    SHARE(STATE_UNWRITTEN, offsetof(struct thread_state, unwritten_bytes));
    SHARE(TOUCHED, offsetof(struct look, touched));
    SHARE(DECIDING, offsetof(struct look, deciding));
    SHARE(ALIGNMENT_MASK, offsetof(struct look, alignment_mask));
    SHARE(NOTICED, offsetof(struct look, noticed));
    SHARE(STORED, offsetof(struct look, stored));
    SHARE(IF_PASSED, offsetof(struct look, if_passed));
    SHARE(IF_FAILED, offsetof(struct look, if_failed));
    SHARE(SHADOW, SHADOW_OFFSET);
}

// The check has borrowed the flags.
__asm__(".macro each_spare action\n"
        "    \\action rax, 0; \\action rcx, 1; \\action rdx, 2; \\action rsi, 3; \\action rdi, 4\n"
        ".endm\n"
        ".macro save_spare name, number\n"
        "    movq %\\name, %gs:STATE_SPARES + 8 * \\number\n"
        ".endm\n"
        ".macro restore_spare name, number\n"
        "    movq %gs:STATE_SPARES + 8 * \\number, %\\name\n"
        ".endm\n"
        ".macro go_on_at member\n"
        "    movl \\member(%rsi), %eax\n"
        "    movq %rax, %gs:STATE_AFTER_LOOK\n"
        "    each_spare restore_spare\n"
        "    jmp *%gs:STATE_AFTER_LOOK\n"
        ".endm\n"

        // clang-format off
        ".text\n"
        ".balign 64\n"
        LABEL(third_look)
        "    each_spare save_spare\n"
        LABEL(third_look_saved)
        "    movq %gs:STATE_LOOK, %rsi\n"
        "    movq %gs:STATE_LOOKED_AT, %rcx\n"
        "    movl DECIDING(%rsi), %edi\n"
        "    testl %ecx, ALIGNMENT_MASK(%rsi)\n"
        "    cmovnzl TOUCHED(%rsi), %edi\n"
        "    movq %rcx, %rdx\n"
        "    shrq $3, %rdx\n"
        "    andl $7, %ecx\n"
        "    movq shadow_marks_distance(%rip), %rax\n"
        "    movq SHADOW(%rdx, %rax), %rax\n"
        "    shrq %cl, %rax\n" // the marks
        "    testl %eax, %edi\n"
        "    jnz 3f\n"
        "    notl %eax\n"
        "    movq SHADOW(%rdx), %rdi\n"
        "    shrq %cl, %rdi\n"
        "    andl %eax, %edi\n" // the unwritten bytes
        "    testl %edi, NOTICED(%rsi)\n"
        "    jnz 2f\n"
        "    andl STORED(%rsi), %edi\n"
        "    jz 1f\n"
        "    cmpb $0, shadow_is_shared(%rip)\n"
        "    jnz 4f\n"
        "    shlq %cl, %rdi\n"
        "    notq %rdi\n"
        "    andq %rdi, SHADOW(%rdx)\n"
        "1:  go_on_at IF_PASSED\n"

        "2:  andl NOTICED(%rsi), %edi\n"
        "    movl %edi, %gs:STATE_UNWRITTEN\n"
        "3:  go_on_at IF_FAILED\n"

        // A locked instruction must not straddle two cache lines, so these words are aligned.
        "4:  movl %gs:STATE_LOOKED_AT, %ecx\n"
        "    andq $-8, %rdx\n"
        "    xorl %eax, %eax\n"
        "    shldq %cl, %rdi, %rax\n"
        "    shlq %cl, %rdi\n"
        "    notq %rdi\n"
        "    lock andq %rdi, SHADOW(%rdx)\n"
        "    notq %rax\n"
        "    cmpq $-1, %rax\n"
        "    je 1b\n"
        "    lock andq %rax, SHADOW + 8(%rdx)\n"
        "    jmp 1b\n"
        LABEL(third_look_end));
// clang-format on

uintptr_t third_look_take_back(ucontext_t *context) {
    uintptr_t pc = *context_pc(context);
    if (!is_between(pc, third_look, third_look_end))
        return pc;
    struct thread_state *state = this_state();
    for (size_t index = 0; pc >= (uintptr_t)third_look_saved && index < COUNT_OF(spares); index++)
        *context_register(context, spares[index]) = state->spare_registers[index];
    state->unwritten_bytes = 0;
    return state->look->if_failed;
}
