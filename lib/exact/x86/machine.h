// The parts of an x86-64 processor that the translator speaks of.
#pragma once

#include "base/basics.h"

// Numbered as in instructions.
enum general_register {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15,
    GENERAL_REGISTER_COUNT,
    NO_REGISTER = GENERAL_REGISTER_COUNT,
};

typedef uint16_t register_set;

enum {
    EVERY_REGISTER = UINT16_MAX,
    PRESERVED_BY_CALLS = 1 << RBX | 1 << RSP | 1 << RBP | 1 << R12 | 1 << R13 | 1 << R14 | 1 << R15,
};

// Empty for NO_REGISTER.
static inline register_set set_of(enum general_register name) {
    return (register_set)(1U << name);
}

// The set is not empty.
static inline enum general_register first_of(register_set set) {
    return (enum general_register)__builtin_ctz(set);
}

enum {
    FLAG_CARRY = 1 << 0,
    FLAG_PARITY = 1 << 2,
    FLAG_ZERO = 1 << 6,
    FLAG_SIGN = 1 << 7,
    FLAG_TRAP = 1 << 8,
    FLAG_DIRECTION = 1 << 10,
    FLAG_OVERFLOW = 1 << 11,
    FLAG_ALIGNMENT_CHECK = 1 << 18,
};

// Each value is the instruction prefix that selects the segment.
enum segment_prefix { SEGMENT_NONE = 0, SEGMENT_FS = 0x64, SEGMENT_GS = 0x65 };

// segment:[base + index * scale + displacement]
struct address {
    uint8_t base;
    uint8_t index;
    uint8_t scale;
    uint8_t segment;
    int32_t displacement;
};

static inline struct address address_from(enum general_register base, int32_t displacement) {
    return (struct address){(uint8_t)base, NO_REGISTER, 1, SEGMENT_NONE, displacement};
}

static inline struct address address_indexed(enum general_register base,
                                             enum general_register index, size_t scale,
                                             int32_t displacement) {
    return (struct address){(uint8_t)base, (uint8_t)index, (uint8_t)scale, SEGMENT_NONE,
                            displacement};
}

static inline register_set registers_in(struct address address) {
    return set_of(address.base) | set_of(address.index);
}

// Of a gather or a scatter, whose address has a vector for an index.
struct vector_index {
    uint8_t number; // of the register
    uint8_t size;   // of one index
    uint8_t lanes;
    uint8_t element_size;
};

// What XSAVE stores of the x87, SSE, AVX and AVX-512 registers fits into this.
enum { VECTOR_STATE_SIZE = 2752, VECTOR_STATE_COMPONENTS = 0xff };

// A thread's registers while it is outside translated code.
struct machine {
    uint64_t registers[GENERAL_REGISTER_COUNT];
    uint64_t flags;
    _Alignas(64) uint8_t vector_state[VECTOR_STATE_SIZE];
};
