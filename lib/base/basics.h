// Compiler hints, units and bit tricks.
#pragma once

#include "base/assertion.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
// For a condition that no processor could predict, so that the compiler avoids a branch.
#define TOSS_UP(condition) __builtin_expect_with_probability(!!(condition), 1, 0.5)
// Keeps the compiler from moving the work on a value into branches.
#define COMPUTE_HERE(value) __asm__("" : "+r"(value))
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))
#define COLD __attribute__((cold, noinline))
// On a function that must not leave its values behind in registers, where the compiler can do that.
#if __has_attribute(zero_call_used_regs)
#define WIPES_REGISTERS(which) __attribute__((zero_call_used_regs(which)))
#else
#define WIPES_REGISTERS(which)
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// On the declaration of a global, so that it is reached without the loader's tables.
#define INTERNAL __attribute__((visibility("hidden")))
#define EXPORT __attribute__((visibility("default")))

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define GIB ((size_t)1 << 30)

// A word of memory whose real type and alignment are somebody else's business.
typedef uint64_t __attribute__((may_alias, aligned(1))) any_word;

static inline bool is_power_of_two(size_t value) {
    return value != 0 && (value & (value - 1)) == 0;
}

static inline uintptr_t align_down(uintptr_t value, size_t alignment) {
    ASSERT(is_power_of_two(alignment));
    return value & ~(uintptr_t)(alignment - 1);
}

static inline uintptr_t align_up(uintptr_t value, size_t alignment) {
    return align_down(value + alignment - 1, alignment);
}

static inline unsigned floor_log2(size_t value) {
    ASSERT(value != 0);
    return 63U - (unsigned)__builtin_clzll(value);
}

static inline size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static inline size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}

// Multiplicative hashing: the high bits of the result are the good ones.
static inline uint64_t scramble(uint64_t value) {
    return value * 0x9e3779b97f4a7c15U;
}

static inline uint64_t hash_combine(uint64_t hash, uint64_t value) {
    return scramble((hash << 23 | hash >> 41) ^ value);
}

static inline uint8_t byte_at(uintptr_t address) {
    return *(const uint8_t *)address;
}

// The addresses from `start` up to, but without, `end`.
struct range {
    uintptr_t start;
    uintptr_t end;
};

// Cut short where it would wrap around.
static inline struct range range_from(uintptr_t start, size_t size) {
    return (struct range){start, start + smaller(size, UINTPTR_MAX - start)};
}

static inline size_t range_size(struct range range) {
    return range.end - range.start;
}

// Its start is not below its end if they do not meet.
static inline struct range range_overlap(struct range first, struct range second) {
    return (struct range){larger(first.start, second.start), smaller(first.end, second.end)};
}

static inline bool ranges_meet(struct range first, struct range second) {
    return larger(first.start, second.start) < smaller(first.end, second.end);
}

static inline bool range_holds(struct range range, uintptr_t address) {
    return address - range.start < range.end - range.start;
}
