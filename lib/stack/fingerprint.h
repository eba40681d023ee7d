// A stack is identified by its fingerprint: a 64-bit hash of the call's name and of each frame.
#pragma once

#include "stack/call.h"
#include "stack/site.h"
#include "stack/trail.h"

static inline uint64_t fingerprint_start(const char *name) {
    return scramble((uintptr_t)name);
}

// How the frames were found makes no difference.
static inline uint64_t fingerprint_of_path(const char *name, const struct path *path) {
    uint64_t fingerprint = fingerprint_start(name);
    for (size_t index = 0; index < path->length; index++) {
        uint64_t step = path->steps[index];
        if ((step & STEP_REBASE) == 0)
            fingerprint = hash_combine(
                fingerprint, step_distance(step) == STEP_EXACT ? step : step_address(step));
    }
    return fingerprint;
}

// A walk that keeps nothing but the fingerprint.
struct light_walk {
    uintptr_t pc;
    uintptr_t sp;
    uintptr_t saved_fp; // where the frame pointer is, which is loaded only if a frame needs it
    uint64_t fingerprint;
};

enum light_step { STEP_TAKEN, STEP_AT_END, STEP_UNKNOWN };

ALWAYS_INLINE void light_walk_enter_caller(struct light_walk *walk, uintptr_t saved_pc,
                                           uintptr_t cfa, uintptr_t saved_fp) {
    walk->pc = plain_return_address(careful_load(saved_pc));
    walk->fingerprint = hash_combine(walk->fingerprint, walk->pc);
    walk->sp = cfa;
    COMPUTE_HERE(saved_fp);
    walk->saved_fp = TOSS_UP(saved_fp != cfa) ? saved_fp : walk->saved_fp;
}

ALWAYS_INLINE enum light_step light_walk_by_rule(struct light_walk *walk, struct trail *trail) {
    union packed_rule packed = rule_if_cached(walk->pc, rule_cache_mask());
    COMPUTE_HERE(packed.bits);
    struct rule rule = packed.rule;
    uintptr_t base = walk->sp;
    if (LIKELY(rule.kind == RULE_FROM_SP)) {
        trail_write(trail, walk->sp, walk->pc, rule);
    } else {
        if (rule.kind != RULE_FROM_FP)
            return rule.kind == RULE_LAST ? STEP_AT_END : STEP_UNKNOWN;
        base = careful_load(walk->saved_fp);
        if (rule_cfa(rule, base) <= walk->sp)
            return STEP_AT_END;
    }
    uintptr_t cfa = rule_cfa(rule, base);
    light_walk_enter_caller(walk, rule_saved_pc(rule, base), cfa, rule_saved_fp(rule, cfa));
    return STEP_TAKEN;
}

ALWAYS_INLINE bool light_walk_by_trail(struct light_walk *walk, struct trail *trail) {
    union trail_entry entry = trail_read(trail, walk->sp);
    if (UNLIKELY(entry.return_address != (uint32_t)walk->pc))
        return false;
    uintptr_t cfa = walk->sp + entry.cfa;
    light_walk_enter_caller(walk, cfa - sizeof(uintptr_t), cfa, cfa - entry.saved_fp);
    return true;
}

// The fingerprint of the path that walk_quickly() would give. False if some frame has no cached
// rule that leads past it. Return addresses are not checked: a damaged one has no rule, or else
// gives a fingerprint that no site has.
//
// The time goes by mispredicted branches, and by the chain of loads that wait for each other. The
// innermost frames change all the time, so for them the trail is not even tried.
ALWAYS_INLINE bool fingerprint_of_call(const struct call *call, size_t frames, uint64_t *result) {
    enum { CHANGING_FRAMES = 2 };
    struct light_walk walk = {call->pc, call->sp, (uintptr_t)&call->fp,
                              hash_combine(fingerprint_start(call->name), call->pc)};
    struct trail *trail = trail_of_thread();
    enum light_step step = STEP_TAKEN;
    size_t left = frames - 1;
#pragma GCC unroll 4
    for (int frame = 0; frame < CHANGING_FRAMES; frame++) {
        if (UNLIKELY(left == 0 || (step = light_walk_by_rule(&walk, trail)) != STEP_TAKEN))
            break;
        left--;
    }
    for (; left != 0 && step == STEP_TAKEN; left--) {
        if (!light_walk_by_trail(&walk, trail))
            step = light_walk_by_rule(&walk, trail);
    }
    *result = walk.fingerprint;
    return step != STEP_UNKNOWN;
}
