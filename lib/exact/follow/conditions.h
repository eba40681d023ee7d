// Whether tainted flags decide anything.
#pragma once

#include "exact/follow/variants.h"

bool condition_holds(enum condition condition, uint64_t flags);

// Of a step that compares, before its variants run. See NEAR_MISS_COUNT.
struct near_misses {
    uint64_t flips[NEAR_MISS_COUNT];
};
struct near_misses near_misses_of(const struct follower *follower, const struct step *step,
                                  const struct operand_copy *operand);

// After the variants of a comparison of floats that has tainted the flags. Its near misses are
// less, equal and greater.
void note_float_outcomes(struct follower *follower);

// Before the variants of a step that asks whether vectors are equal: makes them so in one variant,
// as far as their tainted bits allow.
void aim_at_equality(struct follower *follower, const struct step *step,
                     struct operand_copy *operand);

// Whether the condition comes out otherwise in some variant. If it does so only at a near miss,
// that becomes a variant.
bool settle_condition(struct follower *follower, enum condition condition);

// Compilers turn `a && b` into `b && a` where they like, even if b has a value only when a holds.
// True if the branch makes no difference, as the next one leads to the same place.
bool branch_is_moot(struct follower *follower, const struct step *branch);
