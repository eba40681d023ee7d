#include "exact/runtime/switch.h"

#include "os/system.h"

#include <asm/prctl.h>

__attribute__((used)) static void share_constants(void) {
    SHARE(STATE_EXIT, offsetof(struct thread_state, exit));
    SHARE(STATE_RESUME, offsetof(struct thread_state, resume));
    SHARE(STATE_MASK, offsetof(struct thread_state, signal_mask));
    SHARE(STATE_OWN_EXIT, offsetof(struct thread_state, own_exit));
    SHARE(STATE_FLAGS, offsetof(struct thread_state, machine.flags));
    SHARE(STATE_VECTORS, offsetof(struct thread_state, machine.vector_state));
    SHARE(COMPONENTS, VECTOR_STATE_COMPONENTS);
    SHARE(TO_RESUME, EXIT_TO_RESUME);
    SHARE(CONTEXT_SIZE, KERNEL_CONTEXT_SIZE);
    SHARE(MARK, SYSTEM_CALL_MARK);
    SHARE(CHANGE_MASK, SYS_rt_sigprocmask);
    SHARE(BLOCK, SIG_BLOCK);
    SHARE(SET_MASK, SIG_SETMASK);
    SHARE(SIGNAL_RETURN, SYS_rt_sigreturn);
    SHARE(ARCH_PRCTL, SYS_arch_prctl);
    SHARE(SET_GS, ARCH_SET_GS);
    SHARE(FAULTS, 1 << (SIGSEGV - 1) | 1 << (SIGBUS - 1) | 1 << (SIGSYS - 1));
}

// Unwind tables need these at once.
_Static_assert(offsetof(struct thread_state, own_exit.pc) == 32 &&
                   offsetof(struct thread_state, machine.registers) == 64 && THUNK_COUNT == 256 &&
                   THUNK_SIZE == 16,
               "the assembly repeats these");

__asm__(".set STATE_PC, 32\n"
        ".set STATE_REGISTERS, 64\n"
        ".set SAVED_RAX, STATE_REGISTERS\n"
        ".set SAVED_RSP, STATE_REGISTERS + 8 * 4\n"

        // Runs `action register, offset in the thread's state, number in DWARF` for each.
        ".macro each_register action\n"
        "    \\action rax, 64, 0;  \\action rcx, 72, 2;   \\action rdx, 80, 1\n"
        "    \\action rbx, 88, 3;  \\action rsp, 96, 7;   \\action rbp, 104, 6\n"
        "    \\action rsi, 112, 4; \\action rdi, 120, 5\n"
        "    .irp number, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    \\action r\\number, (64+8*\\number), \\number\n"
        "    .endr\n"
        ".endm\n"
        ".macro save name, offset, number\n"
        "    movq %\\name, %gs:\\offset\n"
        ".endm\n"
        ".macro restore name, offset, number\n"
        "    movq %gs:\\offset, %\\name\n"
        ".endm\n"
        // DW_CFA_expression: the register is at DW_OP_breg3 (rbx) plus the offset.
        ".macro describe name, offset, number\n"
        "    .cfi_escape 0x10, \\number, 3, 0x73, 0x80 | (\\offset & 0x7f), \\offset >> 7\n"
        ".endm\n"

        // C code needs the direction flag clear, and Java sets the one that checks alignment.
        ".macro clear_flags\n"
        "    pushq $0\n"
        "    popfq\n"
        ".endm\n"

        // With the mark of os/system.h, for seccomp filters.
        ".macro own_call number\n"
        "    movl $\\number, %eax\n"
        "    movabsq $(MARK ^ \\number) << 32, %r9\n"
        ".endm\n"

        // The old mask goes to where rdx points. The flags stay as they are.
        ".macro block_signals\n"
        "    own_call CHANGE_MASK\n"
        "    movl $BLOCK, %edi\n"
        "    leaq all_but_faults(%rip), %rsi\n"
        "    movl $8, %r10d\n"
        "    syscall\n"
        ".endm\n"

        ".section .rodata\n"
        ".balign 8\n"
        "all_but_faults: .quad ~FAULTS\n"
        ".text\n");

// clang-format off
__asm__(LABEL(switch_into_cache)
        "    popq %gs:STATE_PC\n"
        "    movl $TO_RESUME, %gs:STATE_PC + 8\n"
        "    movq %gs:0, %rax\n"
        "    addq $STATE_OWN_EXIT, %rax\n"
        "    movq %rax, %gs:STATE_EXIT\n"
        LABEL(switch_leave)
        "    each_register save\n"
        LABEL(switch_saved)
        "    movq %gs:0, %rbx\n"
        "    leaq STATE_MASK(%rbx), %rdx\n"
        "    block_signals\n"
        LABEL(switch_blocked)
        "    movq %rbx, %rsp\n" // the stack lies just below the state
        "    pushfq\n"
        "    popq STATE_FLAGS(%rbx)\n"
        "    clear_flags\n"
        "    movl $COMPONENTS, %eax\n"
        "    xorl %edx, %edx\n"
        "    xsave64 STATE_VECTORS(%rbx)\n"

        // To an unwinder this is a signal's frame, which interrupted the program.
        ".type translated_code, @function\n"
        "translated_code:\n"
        "    .cfi_startproc simple\n"
        "    .cfi_signal_frame\n"
        // DW_CFA_def_cfa_expression: DW_OP_breg3 (rbx) plus the offset of rsp, DW_OP_deref.
        "    .cfi_escape 0x0f, 4, 0x73, 0x80 | SAVED_RSP, 0, 0x06\n"
        "    each_register describe\n"
        "    describe rip, STATE_PC, 16\n"
        "    movq %rbx, %rdi\n"
        "    call translator_dispatch\n"
        "    movl $COMPONENTS, %eax\n"
        "    .cfi_endproc\n"
        ".size translated_code, . - translated_code\n"

        "    xorl %edx, %edx\n"
        "    xrstor64 STATE_VECTORS(%rbx)\n"
        "    pushq STATE_FLAGS(%rbx)\n"
        "    popfq\n"
        "    movq SAVED_RSP(%rbx), %rsp\n"
        "    own_call CHANGE_MASK\n"
        "    movl $SET_MASK, %edi\n"
        "    leaq STATE_MASK(%rbx), %rsi\n"
        "    movl $0, %edx\n"
        "    movl $8, %r10d\n"
        "    syscall\n"
        LABEL(switch_unblocked)
        "    each_register restore\n"
        "    jmp *%gs:STATE_RESUME\n"
        LABEL(switch_entered));

__asm__(".balign 16\n"
        LABEL(switch_thunks)
        ".set thunk, 0\n"
        ".rept 256\n"
        "    .balign 16\n"
        "    movl $thunk, %r15d\n"
        "    jmp 1f\n"
        "    .set thunk, thunk + 1\n"
        ".endr\n"
        ".balign 16\n"
        "1:  leaq -8(%rsp), %rdx\n"
        "    block_signals\n"
        LABEL(switch_signal_blocked)
        "    leaq 8(%rsp), %rdi\n"
        "    subq $8, %rsp\n"
        "    clear_flags\n"
        "    movq (%rsp), %rsi\n"
        "    movl %r15d, %edx\n"
        "    call translator_route_signal\n"
        "    addq $8, %rsp\n"
        "    movq %rax, %rbx\n"
        "    testq %rax, %rax\n"
        "    jnz switch_blocked\n"
        "    movq %rdx, %r11\n"
        "    leaq 8(%rsp), %rdx\n"
        "    leaq CONTEXT_SIZE(%rdx), %rsi\n"
        "    movl (%rsi), %edi\n"
        "    jmp *%r11\n"

        LABEL(switch_return_from_signal)
        "    movq %rdi, %rsp\n"
        "    movl $SIGNAL_RETURN, %eax\n"
        "    syscall\n");

// A new task that is given no stack takes over the caller's, which must be the program's.
__asm__(LABEL(switch_system_call)
        "    pushq %rbx\n"
        "    pushq %rbp\n"
        "    movq %rsp, %rbp\n"
        "    movq %rsi, %rbx\n"
        "    movq 8*0(%rdi), %rax\n"
        "    movq 8*6(%rdi), %rsi\n"
        "    movq 8*2(%rdi), %rdx\n"
        "    movq 8*10(%rdi), %r10\n"
        "    movq 8*8(%rdi), %r8\n"
        "    movq 8*9(%rdi), %r9\n"
        "    movq 8*4(%rdi), %rsp\n"
        "    movq 8*7(%rdi), %rdi\n"
        "    syscall\n"
        "    testq %rax, %rax\n"
        "    jnz 1f\n"
        "    testq %rbx, %rbx\n"
        "    jnz 2f\n"
        "1:  movq %rbp, %rsp\n"
        "    popq %rbp\n"
        "    popq %rbx\n"
        "    ret\n"
        "2:  movq %rsp, SAVED_RSP(%rbx)\n"
        "    movq %rbx, %rsp\n"
        "    own_call ARCH_PRCTL\n"
        "    movl $SET_GS, %edi\n"
        "    movq %rbx, %rsi\n"
        "    syscall\n"
        "    jmp translated_code\n");
// clang-format on
