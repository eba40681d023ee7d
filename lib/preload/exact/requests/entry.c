#include "preload/exact/request_entry.h"

#include "exact/x86/machine.h"
#include "preload/exact/requests/dispatch.h"

#include <sys/platform/x86.h>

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

// XSAVE takes longer than most requests. Plain moves do, if the processor can say that the upper
// parts of the first 16 vector registers are zero, as they are outside vectorised loops.
__attribute__((used)) static bool can_use_moves;
__attribute__((used)) static bool has_avx512;

void client_requests_start(void) {
    has_avx512 = CPU_FEATURE_ACTIVE(AVX512F);
    can_use_moves = CPU_FEATURE_ACTIVE(AVX) && CPU_FEATURE_ACTIVE(XGETBV_ECX_1) &&
                    (!has_avx512 || CPU_FEATURE_ACTIVE(AVX512BW));
}

_Static_assert(RED_ZONE == 128 && VECTOR_STATE_SIZE == 2752, "the assembly repeats these");

// Each calls take_request(), keeps the vector registers at rsp meanwhile, and leaves the answer in
// rdx. glibc's string routines, which the library calls, may change any of them.
__asm__(".macro call_with_xsave\n"
        "    xorl %edx, %edx\n"
        "    .irp word, 0, 1, 2, 3, 4, 5, 6, 7\n" // the header
        "    movq %rdx, 512 + 8 * \\word(%rsp)\n"
        "    .endr\n"
        "    movl $0xe6, %eax\n" // SSE, AVX and AVX-512
        "    xsave64 (%rsp)\n"
        "    movq %rbp, %rdx\n"
        "    call take_request\n"
        "    movq %rax, %rcx\n"
        "    movl $0xe6, %eax\n"
        "    xorl %edx, %edx\n"
        "    xrstor64 (%rsp)\n"
        "    movq %rcx, %rdx\n"
        ".endm\n"

        ".macro store instruction, register, offset\n"
        "    \\instruction \\register, \\offset(%rsp)\n"
        ".endm\n"
        ".macro load instruction, register, offset\n"
        "    \\instruction \\offset(%rsp), \\register\n"
        ".endm\n"
        ".macro each_vector move\n"
        "    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    \\move vmovaps, %xmm\\number, 16*\\number\n"
        "    .endr\n"
        "    cmpb $0, has_avx512(%rip)\n"
        "    je 9f\n"
        "    .irp number, 0, 1, 2, 3, 4, 5, 6, 7\n"
        "    \\move kmovq, %k\\number, 256+8*\\number\n"
        "    .endr\n"
        "    .irp number, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31\n"
        "    \\move vmovaps, %zmm\\number, 64*\\number\n"
        "    .endr\n"
        "9:\n"
        ".endm\n"
        ".macro call_with_moves\n"
        "    each_vector store\n"
        "    movq %rbp, %rdx\n"
        "    call take_request\n"
        "    movq %rax, %rdx\n"
        "    vzeroupper\n"
        "    each_vector load\n"
        ".endm\n");

// The program does not know that it makes a call, so any of its registers may be in use.
__asm__(".set UPPER_PARTS, 0x44\n" // of ymm and zmm, among the components that XGETBV calls in use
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

        "    cmpb $0, can_use_moves(%rip)\n"
        "    je 1f\n"
        "    movl $1, %ecx\n"
        "    xgetbv\n"
        "    testb $UPPER_PARTS, %al\n"
        "    jnz 1f\n"
        "    call_with_moves\n"
        "    jmp 2f\n"
        "1:  call_with_xsave\n"

        "2:  leaq -saved(%rbp), %rsp\n"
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
