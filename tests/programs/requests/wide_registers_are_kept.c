// A request keeps AVX-512's registers, whether or not the upper parts of the first 16 are in use.
// options: --exact
// needs: AVX-512
// expect: clean
// twin: none
// memcheck: skip, as it has no AVX-512
#include "annotated.h"

struct state {
    uint8_t vectors[32][64];
    uint64_t masks[8];
};

#define EACH_REGISTER(vector_move, mask_move)                                                      \
    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, "   \
    "23, "                                                                                         \
    "24, 25, 26, 27, 28, 29, 30, 31\n" vector_move "\n.endr\n"                                     \
    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7\n" mask_move "\n.endr\n"

// The compiler keeps nothing in vector registers here.
static NOINLINE void request_between(const uintptr_t *words, const struct state *before,
                                     struct state *after, long clears_upper_parts) {
    __asm__ volatile(
        EACH_REGISTER(
            "vmovups 64 * \\n(%1), %%zmm\\n",
            "kmovq 2048 + 8 * \\n(%1), %%k\\n") "testq %3, %3; jz 1f; vzeroupper; "
                                                "1:\n" __SPECIAL_INSTRUCTION_PREAMBLE
                                                "xchgq %%rbx, %%rbx\n" EACH_REGISTER(
                                                    "vmovups %%zmm\\n, 64 * \\n(%2)",
                                                    "kmovq %%k\\n, 2048 + 8 * \\n(%2)") "vzeroupper"
        :
        : "a"(words), "r"(before), "r"(after), "r"(clears_upper_parts)
        : "rdx", "cc", "memory");
}

void run(void) {
    char *stack = map_pages(PAGE);
    const uintptr_t words[6] = {VG_USERREQ__STACK_REGISTER, (uintptr_t)stack,
                                (uintptr_t)stack + PAGE};
    struct state before;
    struct state after;
    for (size_t index = 0; index < sizeof before; index++)
        ((uint8_t *)&before)[index] = (uint8_t)(index * 7 + index / 64);
    request_between(words, &before, &after, false);
    REQUIRE(memcmp(&before, &after, sizeof before) == 0);

    request_between(words, &before, &after, true);
    for (int number = 0; number < 16; number++)
        memset(&before.vectors[number][16], 0, 48);
    REQUIRE(memcmp(&before, &after, sizeof before) == 0);
}
