// The very first guess for a call: the stack that it had when it last came after the same one.
// Programs repeat sequences of calls, so this tells apart stacks that differ only in outer frames.
// Any value is harmless, and threads share the table without a lock.
#pragma once

#include "stack/guesses.h"

// An entry is replaced only now and then, so that threads seldom write to the table, and the
// commonest sequel tends to stay.
enum { SEQUEL_BITS = 12, SEQUEL_REPLACEMENT_PERIOD = 31 };

extern const struct site_details *sequels[1 << SEQUEL_BITS] INTERNAL;

struct history {
    const struct site_details *previous;
    uint32_t wrong_sequels;
};

extern THREAD_LOCAL struct history history INTERNAL;

// It grows with the table of guesses.
static inline const struct site_details **sequel_place(const struct call *call) {
    uint64_t key = scramble(call->pc ^ call->sp << 20 ^ (uintptr_t)history.previous << 8);
    return &sequels[key >> (64 - SEQUEL_BITS) & __atomic_load_n(&guess_mask, __ATOMIC_RELAXED)];
}

static inline const struct site_details *sequel_for(const struct call *call) {
    return __atomic_load_n(sequel_place(call), __ATOMIC_ACQUIRE);
}

// The call had another stack than its sequel.
static inline void sequel_correct(const struct call *call, const struct site_details *right) {
    const struct site_details **place = sequel_place(call);
    if (__atomic_load_n(place, __ATOMIC_RELAXED) == NULL ||
        ++history.wrong_sequels % SEQUEL_REPLACEMENT_PERIOD == 0)
        __atomic_store_n(place, right, __ATOMIC_RELEASE);
}
