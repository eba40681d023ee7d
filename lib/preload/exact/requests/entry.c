#include "preload/exact/request_entry.h"

#include "exact/x86/machine.h"
#include "preload/exact/requests/dispatch.h"

// What the routine below has pushed first.
struct frame_top {
    uintptr_t frame_pointer;
    uintptr_t return_address;
};

// rax points at the request's code and arguments, and rdx holds its default answer.
__attribute__((used)) static uintptr_t take_request(const uintptr_t *words, uintptr_t fallback,
                                                    const struct frame_top *top) {
    struct call call = {NULL, top->return_address, (uintptr_t)(top + 1) + RED_ZONE,
                        top->frame_pointer};
    return answer_client_request(words, fallback, &call);
}

_Static_assert(RED_ZONE == 128 && VECTOR_STATE_SIZE == 2752, "the assembly repeats these");

// The program does not know that it makes a call, so any of its registers may be in use. Vector
// registers count too, as glibc's string routines change them.
__asm__(".set VECTOR_COMPONENTS, 0xe6\n" // SSE, AVX and AVX-512
        ".set XSAVE_HEADER, 512\n"
        ".text\n"
        ".globl client_request_entry\n"
        ".hidden client_request_entry\n"
        ".type client_request_entry, @function\n"
        "client_request_entry:\n"
        "    .cfi_startproc\n"
        "    .cfi_def_cfa_offset 128 + 8\n"
        "    .cfi_offset %rip, -(128 + 8)\n"
        "    pushq %rbp\n"
        "    .cfi_def_cfa_offset 128 + 16\n"
        "    .cfi_offset %rbp, -(128 + 16)\n"
        "    movq %rsp, %rbp\n"
        "    .cfi_def_cfa_register %rbp\n"
        "    .set saved, 0\n"
        "    .irp name, rax, rcx, rsi, rdi, r8, r9, r10, r11\n"
        "    pushq %\\name\n"
        "    .set saved, saved + 8\n"
        "    .cfi_offset %\\name, -(128 + 16 + saved)\n"
        "    .endr\n"
        "    movq %rax, %rdi\n"
        "    movq %rdx, %rsi\n"
        "    subq $2752, %rsp\n"
        "    andq $-64, %rsp\n"
        "    xorl %edx, %edx\n"
        "    .irp word, 0, 1, 2, 3, 4, 5, 6, 7\n"
        "    movq %rdx, XSAVE_HEADER + 8 * \\word(%rsp)\n"
        "    .endr\n"
        "    movl $VECTOR_COMPONENTS, %eax\n"
        "    xsave64 (%rsp)\n"

        "    movq %rbp, %rdx\n"
        "    call take_request\n"

        "    movq %rax, %rcx\n"
        "    movl $VECTOR_COMPONENTS, %eax\n"
        "    xorl %edx, %edx\n"
        "    xrstor64 (%rsp)\n"
        "    movq %rcx, %rdx\n"
        "    leaq -saved(%rbp), %rsp\n"
        "    .irp name, r11, r10, r9, r8, rdi, rsi, rcx, rax\n"
        "    popq %\\name\n"
        "    .cfi_restore %\\name\n"
        "    .endr\n"
        "    popq %rbp\n"
        "    .cfi_def_cfa %rsp, 128 + 8\n"
        "    .cfi_restore %rbp\n"
        "    ret $128\n"
        "    .cfi_endproc\n"
        ".size client_request_entry, . - client_request_entry");
