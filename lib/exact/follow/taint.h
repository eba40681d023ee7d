// How a value depends on memory that was never written.
//
// Beside the real run there are three *variants* of it, in which unwritten bytes held other values.
// A bit is *tainted* if it differs in one of them. So a tainted bit truly depends on those bytes,
// while one that was masked off, overwritten or cancelled out is the same in all.
#pragma once

#include "exact/x86/vector_state.h"

enum variant { VARIANT_ZEROS, VARIANT_ONES, VARIANT_POSITIVE, VARIANT_COUNT };

// Of one word.
struct taint {
    uint64_t flips[VARIANT_COUNT]; // the bits that differ from the real ones
    uintptr_t origin;              // the unwritten byte behind its lowest tainted one
};

static inline uint64_t tainted_bits(const struct taint *taint) {
    return taint->flips[VARIANT_ZEROS] | taint->flips[VARIANT_ONES] |
           taint->flips[VARIANT_POSITIVE];
}

static inline bool is_tainted(const struct taint *taint) {
    return tainted_bits(taint) != 0;
}

// Of a vector register, or of an operand in memory.
struct wide_taint {
    struct taint words[CELL_WORDS];
};

struct vector_taints {
    cell_set tainted; // the other cells may hold anything
    struct wide_taint cells[CELL_COUNT];
};

// No variant is likely to hit the number that a value is compared with. So a comparison also notes
// the flags for the values just below that number, at it and just above it.
enum { NEAR_MISS_COUNT = 3 };

struct register_taints {
    register_set tainted;
    struct taint general[GENERAL_REGISTER_COUNT];
    struct taint flags;
    uint64_t near_misses[NEAR_MISS_COUNT]; // flips of the flags
    struct vector_taints vectors;
};

// The stack pointer is never tainted: signals are delivered through it, even in a variant.
static inline void taint_register(struct register_taints *taints, enum general_register name,
                                  struct taint taint) {
    bool keeps = name != RSP && is_tainted(&taint);
    taints->general[name] = keeps ? taint : (struct taint){0};
    taints->tainted = (taints->tainted & (register_set)~set_of(name)) | (keeps ? set_of(name) : 0);
}

static inline void forget_registers(struct register_taints *taints, register_set names) {
    for (names &= taints->tainted; names != 0; names &= (register_set)(names - 1))
        taint_register(taints, first_of(names), (struct taint){0});
}

static inline bool flags_are_tainted(const struct register_taints *taints) {
    return (tainted_bits(&taints->flags) | taints->near_misses[0] | taints->near_misses[1] |
            taints->near_misses[2]) != 0;
}

static inline void forget_flags(struct register_taints *taints) {
    taints->flags = (struct taint){0};
    taints->near_misses[0] = taints->near_misses[1] = taints->near_misses[2] = 0;
}
