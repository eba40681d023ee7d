// Decodes an instruction with Zydis.
#pragma once

#include "exact/x86/machine.h"

#include <Zydis/Zydis.h>

struct decoded {
    ZydisDecoderContext context;
    ZydisDecodedInstruction instruction;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
};

// False if the Zydis that the loader has bound is not the version that this was built with.
bool decoder_start(void);

// False if the bytes do not start with an instruction that Zydis knows.
bool decode(const void *bytes, size_t length, struct decoded *decoded);

// The 64-bit register that `name` is a part of, or NO_REGISTER.
enum general_register general_register_of(ZydisRegister name);

// One that is relative to rip has no base.
struct address address_of_operand(const ZydisDecodedOperand *operand);

// Whether the instruction reads or writes memory through the operand. A prefetch does not, nor does
// a nop that has an address.
bool is_memory_access(const struct decoded *decoded, const ZydisDecodedOperand *operand);

static inline bool is_read(const ZydisDecodedOperand *operand) {
    return (operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ) != 0;
}

static inline bool is_written(const ZydisDecodedOperand *operand) {
    return (operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE) != 0;
}

static inline bool is_repeated(const ZydisDecodedInstruction *instruction) {
    return instruction->meta.category == ZYDIS_CATEGORY_STRINGOP &&
           (instruction->attributes &
            (ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE | ZYDIS_ATTRIB_HAS_REPNE)) != 0;
}

// cmps and scas. Any other string instruction runs rcx times, even with the prefix repne.
static inline bool may_stop_early(const ZydisDecodedInstruction *instruction) {
    return (instruction->cpu_flags->modified & ZYDIS_CPUFLAG_ZF) != 0;
}

struct vector_index vector_index_of(const struct decoded *decoded,
                                    const ZydisDecodedOperand *operand);

// bt, bts, btr or btc on memory, with a bit number in a register that may reach past the operand.
bool indexes_bit_string(const struct decoded *decoded);
