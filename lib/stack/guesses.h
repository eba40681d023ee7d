// The stacks to try first for a call, and whether trying them pays on this thread.
// A guess is always checked, so any value is harmless, and threads share the table without a lock.
#pragma once

#include "os/system.h"
#include "stack/call.h"
#include "stack/site.h"

// Only the start of the table is in use, and that part grows as guesses are stored, so that a small
// program touches few pages.
enum { GUESS_BITS = 15 };
extern const struct site_details *guesses[1 << GUESS_BITS] INTERNAL;
extern size_t guess_mask INTERNAL;

static inline uint64_t guess_key(const struct call *call) {
    return scramble(call->pc ^ call->sp << 20);
}

static inline const struct site_details **guess_place(uint64_t key) {
    return &guesses[key >> (64 - GUESS_BITS) & __atomic_load_n(&guess_mask, __ATOMIC_RELAXED)];
}

static inline const struct site_details *guess_at(uint64_t key) {
    return __atomic_load_n(guess_place(key), __ATOMIC_ACQUIRE);
}

void guess_remember(uint64_t key, const struct site_details *guess);

// Finding a stack by guesses saves about as much time as five wrong guesses cost. A thread that has
// lost too much, as in a recursion with more stacks than the table holds, pauses its guessing. Then
// it neither reads nor writes the table.
enum { GUESS_GAIN = 5, GUESS_LOSS_LIMIT = 256, GUESS_PAUSE = 16384 };

struct guessing {
    int32_t loss;   // in wrong guesses
    uint32_t pause; // how many more stacks to take without a guess
};

extern THREAD_LOCAL struct guessing guessing INTERNAL;

static inline bool guessing_try_to_skip(void) {
    if (LIKELY(guessing.pause == 0))
        return false;
    guessing.pause--;
    return true;
}

// A guess was right, after so many wrong ones.
static inline void guessing_note_right(int32_t wrong) {
    int32_t loss = guessing.loss + wrong - GUESS_GAIN;
    if (UNLIKELY(guessing.loss != 0 || loss > 0))
        guessing.loss = loss < 0 ? 0 : loss < GUESS_LOSS_LIMIT ? loss : GUESS_LOSS_LIMIT;
}

// All were wrong.
static inline void guessing_note_failure(int32_t wrong) {
    guessing.loss += wrong;
    if (guessing.loss > GUESS_LOSS_LIMIT)
        guessing = (struct guessing){.loss = GUESS_LOSS_LIMIT * 3 / 4, .pause = GUESS_PAUSE};
}
