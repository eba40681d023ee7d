// Checks whether a call has a given site's stack, by repeating the steps that found that.
// Unlike those of a walk, these loads do not wait for each other.
#pragma once

#include "stack/call.h"
#include "stack/site.h"

#define REBASE_LIMIT MIB
#define REPLAY_COMPLETE SIZE_MAX

// After the first, in a whole stack of the default depth. They are replayed without a loop.
enum { USUAL_STEPS = 14 };

// How far a replay came.
struct replay {
    size_t holding;  // steps that held, or REPLAY_COMPLETE if the stack is the site's
    uintptr_t found; // the return address that stood in place of the next
};

static inline bool replay_can_start(const struct site_details *site, const struct call *call) {
    return site != NULL && site->steps[0] == call->pc && site->replayable;
}

// Half of an address takes one instruction to compare. For a stack to pass as another, all the
// return addresses in which they differ would have to be whole multiples of 4 GiB apart.
static inline bool step_holds(uint64_t step, uintptr_t found) {
    return (uint32_t)step == (uint32_t)found;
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

static inline struct replay replay_success(const struct site_details *site,
                                           const struct call *call) {
    return (struct replay){LIKELY(site->call == call->name) ? REPLAY_COMPLETE : 0, 0};
}

// Each load is safe because the steps before it held.
ALWAYS_INLINE struct replay replay_steps(const struct site_details *site, const struct call *call) {
    uintptr_t base = call->sp;
    const uint64_t *step = site->steps + 1;
    if (LIKELY(site->first_rebase > USUAL_STEPS)) {
#pragma GCC unroll 14
        for (size_t index = 0; index < USUAL_STEPS; index++) {
            uintptr_t found = step_follow(step + index, base);
            if (UNLIKELY(!step_holds(step[index], found)))
                return replay_failure(site, step + index, found);
        }
        step += USUAL_STEPS;
        if (LIKELY(site->length == USUAL_STEPS + 1))
            return replay_success(site, call);
    }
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
    return replay_success(site, call);
}
