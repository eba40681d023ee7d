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

// Each load is safe because the steps before it held.
ALWAYS_INLINE struct replay replay_steps(const struct site_details *site, const struct call *call) {
    uintptr_t base = call->sp;
    size_t index = 1;
#pragma GCC unroll 4
    for (size_t end = site->first_rebase; index < end; index++) {
        uint64_t step = site->steps[index];
        uintptr_t found = careful_load(base + (step >> ADDRESS_BITS) * sizeof(uintptr_t));
        if (UNLIKELY(!step_holds(step, found)))
            return (struct replay){index, plain_return_address(found)};
    }
    uintptr_t fp = call->fp;
    for (size_t end = site->length; index < end; index++) {
        uint64_t step = site->steps[index];
        if (LIKELY((step & STEP_REBASE) == 0)) {
            uintptr_t found = careful_load(base + (step >> ADDRESS_BITS) * sizeof(uintptr_t));
            if (UNLIKELY(!step_holds(step, found)))
                return (struct replay){index, plain_return_address(found)};
            continue;
        }
        if (step_distance(step) != STEP_SAME_FP)
            fp = careful_load(base + step_distance(step) * sizeof(uintptr_t));
        if (UNLIKELY(fp - base > REBASE_LIMIT))
            return (struct replay){0, 0};
        base = fp;
    }
    return (struct replay){LIKELY(site->call == call->name) ? REPLAY_COMPLETE : 0, 0};
}
