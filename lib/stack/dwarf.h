// Reads the encodings that unwind tables are written in.
#pragma once

#include "os/cpu.h"

enum { ENCODING_OMITTED = 0xff };

uint64_t dwarf_fixed(const uint8_t **cursor, size_t size);
uint64_t dwarf_unsigned(const uint8_t **cursor);
int64_t dwarf_signed(const uint8_t **cursor);

// A DW_EH_PE value. Absolute and pc-relative ones are understood, which is all that code ranges
// use.
uintptr_t dwarf_encoded(const uint8_t **cursor, uint8_t encoding);

// Evaluates a length-prefixed expression, whose stack starts with `*value`. False if it needs an
// unknown register or an operation that compilers and glibc do not use for unwinding.
bool dwarf_evaluate(const uint8_t *expression, const struct registers *registers, uintptr_t *value);
