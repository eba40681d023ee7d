// A trail keeps the rules of the frames that a thread last walked through, by their place on the
// stack. Consecutive stacks share most of their frames, so the next walk mostly finds its rules
// here. It can then go on to the next frame without waiting for this one's return address.
//
// An entry names its return address, so an outdated one is harmless, and so are threads that share
// a trail.
#pragma once

#include "os/system.h"
#include "stack/rules.h"

#include <stdatomic.h>

enum { TRAIL_LENGTH = 512, TRAIL_COUNT = 32 };

// The rule of a frame of fixed size that ends with its return address. Distances are in bytes.
union trail_entry {
    struct {
        uint16_t cfa;
        uint16_t saved_fp;
        uint32_t return_address; // its lower half
    };
    uint64_t bits;
};

struct trail {
    _Atomic uint64_t entries[TRAIL_LENGTH];
};

extern THREAD_LOCAL struct trail *own_trail INTERNAL;

struct trail *trail_adopt(void);

static inline struct trail *trail_of_thread(void) {
    return LIKELY(own_trail != NULL) ? own_trail : trail_adopt();
}

ALWAYS_INLINE _Atomic uint64_t *trail_place(struct trail *trail, uintptr_t sp) {
    return (_Atomic uint64_t *)((char *)trail + (sp & (sizeof *trail - sizeof *trail->entries)));
}

ALWAYS_INLINE union trail_entry trail_read(struct trail *trail, uintptr_t sp) {
    return (union trail_entry){
        .bits = atomic_load_explicit(trail_place(trail, sp), memory_order_relaxed)};
}

// Does nothing for a rule that no entry can hold.
ALWAYS_INLINE void trail_write(struct trail *trail, uintptr_t sp, uintptr_t return_address,
                               struct rule rule) {
    enum { WORD = sizeof(uintptr_t) };
    if (LIKELY(rule.saved_pc + 1 == rule.cfa && (rule.cfa | rule.saved_fp) <= UINT16_MAX / WORD))
        atomic_store_explicit(trail_place(trail, sp),
                              return_address << 32 | (uint64_t)rule.saved_fp * WORD << 16 |
                                  (uint64_t)rule.cfa * WORD,
                              memory_order_relaxed);
}

// When code is unloaded, and other code may take its addresses.
void trails_forget(void);
