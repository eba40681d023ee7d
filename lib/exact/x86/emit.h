// Writes the few instructions that the translator adds to a program's own. Operands are in Intel's
// order, destination first, and 64 bits wide unless the name says otherwise.
#pragma once

#include "exact/x86/machine.h"

struct code {
    uint8_t *next;
};

// The 32-bit displacement of a jump, which can be changed while other threads run it.
typedef int32_t __attribute__((may_alias, aligned(1))) jump_site;

// Numbered as in instructions.
enum condition { IF_ZERO = 4, IF_NOT_ZERO = 5, IF_BELOW_OR_EQUAL = 6 };

enum { JUMP_SIZE = 5, CALL_SIZE = 5, SYSTEM_CALL_SIZE = 2 };

void emit_bytes(struct code *code, const void *bytes, size_t length);

// These leave the flags alone.
void emit_load(struct code *code, enum general_register to, struct address from);
void emit_load_32(struct code *code, enum general_register to, struct address from);
void emit_load_signed_32(struct code *code, enum general_register to, struct address from);
void emit_load_8(struct code *code, enum general_register to, struct address from);
void emit_store(struct code *code, struct address to, enum general_register from);
void emit_store_constant(struct code *code, struct address to, int32_t value);
// Stores at least the first `size` bytes of a vector register, and at most 64. `to` has no
// registers.
void emit_store_vector(struct code *code, struct address to, unsigned number, size_t size);
void emit_load_address(struct code *code, enum general_register to, struct address address);
void emit_move(struct code *code, enum general_register to, enum general_register from);
void emit_move_16(struct code *code, enum general_register to, enum general_register from);
void emit_constant(struct code *code, enum general_register to, uint64_t value);
void emit_constant_64(struct code *code, enum general_register to, uint64_t value);
void emit_push(struct code *code, enum general_register from);
void emit_system_call(struct code *code);

// These change them.
void emit_shift_right(struct code *code, enum general_register value, uint8_t count);
void emit_shift_right_by_cl(struct code *code, enum general_register value);
void emit_and(struct code *code, enum general_register value, int8_t mask);
void emit_test(struct code *code, enum general_register value, uint32_t mask);
void emit_compare(struct code *code, enum general_register left, enum general_register right);
void emit_compare_memory_8(struct code *code, struct address left, uint8_t right);
void emit_compare_memory_32(struct code *code, struct address left, uint32_t right);

// Reads one byte if the mask fits into that, and else four.
void emit_test_memory(struct code *code, struct address value, uint32_t mask);

// Copies the arithmetic flags to ax and back, which is far faster than pushf and popf.
void emit_flags_to_ax(struct code *code);
void emit_flags_from_ax(struct code *code);
uint64_t flags_with_ax(uint64_t flags, uint64_t ax);

// A target may be left NULL, and set later with jump_set_target().
jump_site *emit_jump(struct code *code, const void *target);
jump_site *emit_branch(struct code *code, enum condition condition, const void *target);
jump_site *emit_call(struct code *code, const void *target);
void emit_jump_to_register(struct code *code, enum general_register target);
void emit_jump_through(struct code *code, struct address target);
void emit_far_jump(struct code *code, uintptr_t target);
void emit_return(struct code *code);

void jump_set_target(jump_site *site, const void *target);
uint8_t *jump_target(const jump_site *site);

// Pads so that a jump site which starts `distance` bytes on lies within one cache line. Only then
// do other threads see a change to it all at once.
void emit_padding_for_site(struct code *code, size_t distance);

// The one conditional jump that needs no flags. It goes to where land_short_jump() is called.
uint8_t *emit_jump_if_rcx_is_zero(struct code *code);
void land_short_jump(const struct code *code, uint8_t *displacement);
