#include "stack/guesses.h"

enum { FIRST_USED = 1 << 9, GROWTH = 8, PLACES_PER_GUESS = 4 };

const struct site_details *guesses[1 << GUESS_BITS];
size_t guess_mask = FIRST_USED - 1;
THREAD_LOCAL struct guessing guessing;

void guess_remember(uint64_t key, const struct site_details *guess) {
    static _Atomic size_t stored;
    size_t mask = __atomic_load_n(&guess_mask, __ATOMIC_RELAXED);
    if (mask + 1 < COUNT_OF(guesses) && ++stored > mask / PLACES_PER_GUESS)
        __atomic_compare_exchange_n(&guess_mask, &mask, (mask + 1) * GROWTH - 1, false,
                                    __ATOMIC_RELAXED, __ATOMIC_RELAXED);
    __atomic_store_n(guess_place(key), guess, __ATOMIC_RELEASE);
}
