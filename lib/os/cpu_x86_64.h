// The inline part of cpu.h for x86-64.
#pragma once

#include <stdint.h>

enum { REGISTER_FP = 6, REGISTER_SP = 7, REGISTER_LINK = 16, REGISTER_COUNT = 17 };
enum { RED_ZONE = 128, CALL_PUSHES_RETURN_ADDRESS = 1, WATCHPOINT_TRAPS_AFTER_STORE = 1 };

static inline long system_call6(long number, long first, long second, long third, long fourth,
                                long fifth, long sixth) {
    register long r10 __asm__("r10") = fourth;
    register long r8 __asm__("r8") = fifth;
    register long r9 __asm__("r9") = sixth;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(first), "S"(second), "d"(third), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
}

// As cheap as a plain load, but gives 0 where that would crash.
static inline uintptr_t careful_load(uintptr_t address) {
    uintptr_t value;
    __asm__ volatile("1: movq %1, %0\n"
                     "2: .pushsection careful_loads, \"a\"\n"
                     "   .balign 4\n"
                     "   .long 1b - ., 2b - 1b\n"
                     "   .popsection"
                     : "=a"(value)
                     : "m"(*(const uintptr_t *)address));
    return value;
}

// Without what the processor may have added to it.
static inline uintptr_t plain_return_address(uintptr_t address) {
    return address;
}

static inline void cpu_relax(void) {
    __builtin_ia32_pause();
}
