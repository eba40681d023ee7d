// A compiler of generated code discards its translations, and that code makes a request.
// options: --exact
// expect: clean
// twin: none
#include "annotated.h"

void run(void) {
    static const uint8_t asks[] = {
        0x48, 0x89, 0xf8, // mov rax, rdi
        0x31, 0xd2,       // xor edx, edx
        0x48, 0xc1, 0xc7, 3,    0x48, 0xc1, 0xc7, 13,   0x48, 0xc1, 0xc7,
        61,   0x48, 0xc1, 0xc7, 51,   0x48, 0x87, 0xdb, 0x8d, 0x42, 0, // lea eax, [rdx + addend]
        0xc3,                                                          // ret
    };
    const uintptr_t words[6] = {VG_USERREQ__RUNNING_ON_VALGRIND};
    uint8_t *code = (uint8_t *)map_pages(PAGE);
    mprotect(code, PAGE, PROT_READ | PROT_WRITE | PROT_EXEC);
    memcpy(code, asks, sizeof asks);
    for (uint8_t addend = 0; addend < 3; addend++) {
        code[sizeof asks - 2] = addend;
        VALGRIND_DISCARD_TRANSLATIONS(code, sizeof asks);
        REQUIRE(((int (*)(const uintptr_t *))code)(words) == 1 + addend);
    }
}
