// For the translator's routines in assembly.
#pragma once

#include "base/basics.h"

typedef const char code_label[];

#define LABEL(name) ".globl " #name "\n.hidden " #name "\n" #name ":\n"

// In a function that is kept: lets the file's assembly use a constant of C by this name. The
// compiler emits top-level assembly first, and the assembler resolves the names afterwards.
#define SHARE(name, value) __asm__(".set " #name ", %c0" : : "i"(value))

static inline bool is_between(uintptr_t pc, const char *start, const char *end) {
    return range_holds((struct range){(uintptr_t)start, (uintptr_t)end}, pc);
}
