// A request changes no register but the one for its answer, and nothing in the red zone.
// options: --exact
// expect: clean
// twin: none
#include "annotated.h"

enum { GENERAL = 8, VECTORS = 16, RED_ZONE_WORDS = 16 };

struct state {
    uint64_t general[GENERAL];
    uint64_t red_zone[RED_ZONE_WORDS];
    uint64_t vectors[VECTORS][2];
};

void request_between(const uintptr_t *words, const struct state *before, struct state *after);

__asm__("request_between:\n"
        "    .cfi_startproc\n"
        "    pushq %rbx\n"
        "    .cfi_adjust_cfa_offset 8\n"
        "    .cfi_offset %rbx, -16\n"
        "    movq %rdx, %rbx\n"
        "    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    movq 64 + 8 * \\n(%rsi), %rax\n"
        "    movq %rax, -128 + 8 * \\n(%rsp)\n"
        "    movups 192 + 16 * \\n(%rsi), %xmm\\n\n"
        "    .endr\n"
        "    movq %rdi, %rax\n"
        "    .set place, 8\n"
        "    .irp name, rcx, rdi, r8, r9, r10, r11, rsi\n"
        "    movq place(%rsi), %\\name\n"
        "    .set place, place + 8\n"
        "    .endr\n"
        "    rolq $3, %rdi; rolq $13, %rdi; rolq $61, %rdi; rolq $51, %rdi; xchgq %rbx, %rbx\n"
        "    .set place, 0\n"
        "    .irp name, rax, rcx, rdi, r8, r9, r10, r11, rsi\n"
        "    movq %\\name, place(%rbx)\n"
        "    .set place, place + 8\n"
        "    .endr\n"
        "    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    movq -128 + 8 * \\n(%rsp), %rax\n"
        "    movq %rax, 64 + 8 * \\n(%rbx)\n"
        "    movups %xmm\\n, 192 + 16 * \\n(%rbx)\n"
        "    .endr\n"
        "    popq %rbx\n"
        "    .cfi_adjust_cfa_offset -8\n"
        "    ret\n"
        "    .cfi_endproc\n");

static void try_request(uintptr_t code, uintptr_t first, uintptr_t second) {
    const uintptr_t words[6] = {code, first, second};
    struct state before;
    struct state after;
    for (size_t index = 0; index < sizeof before; index++)
        ((uint8_t *)&before)[index] = (uint8_t)(index * 7 + index / 8);
    before.general[0] = (uintptr_t)words;
    request_between(words, &before, &after);
    REQUIRE(memcmp(&before, &after, sizeof before) == 0);
}

void run(void) {
    char *memory = map_pages(PAGE);
    try_request(VG_USERREQ__RUNNING_ON_VALGRIND, 0, 0);
    try_request(VG_USERREQ__MALLOCLIKE_BLOCK, (uintptr_t)memory, 100);
    try_request(VG_USERREQ__FREELIKE_BLOCK, (uintptr_t)memory, 0);
    try_request(VG_USERREQ__DO_LEAK_CHECK, 0, 0);
    REQUIRE(RUNNING_ON_VALGRIND == 1);
    REQUIRE(VALGRIND_DO_CLIENT_REQUEST_EXPR(77, VG_USERREQ_TOOL_BASE('H', 'G') + 256, 0, 0, 0, 0,
                                            0) == 77);
}
