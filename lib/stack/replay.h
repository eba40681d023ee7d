// Checks whether a call has a given site's stack, by repeating the steps that found that.
// Unlike those of a walk, these loads do not wait for each other.
#pragma once

#include "stack/call.h"
#include "stack/site.h"

#define REBASE_LIMIT MIB
#define REPLAY_COMPLETE SIZE_MAX

// How far a replay came.
struct replay {
    size_t holding;  // steps that held, or REPLAY_COMPLETE if the stack is the site's
    uintptr_t found; // the return address that stood in place of the next
};

static inline bool replay_can_start(const struct site_details *site, const struct call *call) {
    return site != NULL && site->steps[0] == call->pc && site->replayable;
}

static inline bool step_holds(uint64_t step, uintptr_t found) {
    return (step ^ found) << (64 - ADDRESS_BITS) == 0;
}

// What stands where a step without flags expects its return address. Loading the distance by itself
// takes fewer instructions than shifting it out of the step.
ALWAYS_INLINE uintptr_t step_follow(const uint64_t *step, uintptr_t base) {
    typedef uint16_t __attribute__((may_alias)) quarter;
    _Static_assert(ADDRESS_BITS == 48 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "the distance is the last quarter of a step");
    return careful_load(base + ((const quarter *)step)[3] * sizeof(uintptr_t));
}

static inline struct replay replay_failure(const struct site_details *site, const uint64_t *step,
                                           uintptr_t found) {
    return (struct replay){(size_t)(step - site->steps), plain_return_address(found)};
}

// Each load is safe because the steps before it held.
ALWAYS_INLINE struct replay replay_steps(const struct site_details *site, const struct call *call) {
    uintptr_t base = call->sp;
    const uint64_t *step = site->steps + 1;
#pragma GCC unroll 4
    for (const uint64_t *end = site->steps + site->first_rebase; step < end; step++) {
        uintptr_t found = step_follow(step, base);
        if (UNLIKELY(!step_holds(*step, found)))
            return replay_failure(site, step, found);
    }
    uintptr_t fp = call->fp;
    for (const uint64_t *end = site->steps + site->length; step < end; step++) {
        if (LIKELY((*step & STEP_REBASE) == 0)) {
            uintptr_t found = step_follow(step, base);
            if (UNLIKELY(!step_holds(*step, found)))
                return replay_failure(site, step, found);
            continue;
        }
        if (step_distance(*step) != STEP_SAME_FP)
            fp = careful_load(base + step_distance(*step) * sizeof(uintptr_t));
        if (UNLIKELY(fp - base > REBASE_LIMIT))
            return (struct replay){0, 0};
        base = fp;
    }
    return (struct replay){LIKELY(site->call == call->name) ? REPLAY_COMPLETE : 0, 0};
}
