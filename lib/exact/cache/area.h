// The memory of the code cache. It lies in the lowest 2 GiB, so that every jump within it has a
// 32-bit displacement, and every address in it is a 32-bit constant. It is never reused.
//
// A signal can arrive at any instruction. So the code has marks, each of which says how to get the
// program's own registers back, from there up to the next mark.
#pragma once

#include "exact/x86/emit.h"

enum mark_kind {
    MARK_COPY,              // the program's own instructions, from `pc` on
    MARK_BEFORE,            // added code: the instruction at `pc` has not run yet
    MARK_CHECK,             // the same, and a fault here is not the program's
    MARK_AFTER_SYSTEM_CALL, // the same, and rcx must become `pc`
    MARK_PC_IN_R11,
    MARK_PC_IN_EXIT,
    MARK_STEP, // one instruction that the translator itself runs: see follow/stepper.h
};

struct __attribute__((packed)) mark {
    uint64_t pc : 48;
    uint64_t saved : 16; // these registers are in the thread's state
    uint32_t kind : 3;
    uint32_t has_flags_in_ax : 1;
    uint32_t has_pushed : 1; // the stack has a word too many
    uint32_t offset : 27;
};

struct area {
    struct code code;
    struct piece *piece;
};

// Code that usually runs, and code that seldom does. All changes are made under the cache's lock.
extern struct area hot INTERNAL;
extern struct area cold INTERNAL;

// Makes sure of room in both, and for cache_allocate(), for the longest translation. False if the
// cache is full.
bool areas_make_room(void);

// Zeroed memory in the lowest 2 GiB.
void *cache_allocate(size_t size);

static inline int32_t low_address(const void *pointer) {
    ASSERT((uintptr_t)pointer <= INT32_MAX);
    return (int32_t)(uintptr_t)pointer;
}

// Applies from the next instruction on.
void area_mark(struct area *area, struct mark mark);

#define MARK(which, address, ...)                                                                  \
    ((struct mark){.kind = (which), .pc = (address) & ((UINT64_C(1) << 48) - 1), __VA_ARGS__})

// The mark that applies to an instruction. False if that is not in the cache. Takes no lock.
bool mark_at(uintptr_t address, struct mark *mark);

bool cache_overlaps(struct range range);
