// Three variants are few: after arithmetic, some bits that do depend on unwritten bytes happen to
// be the same in all. Where that is known from the kind of instruction, they are tainted too.
#pragma once

#include "exact/follow/variants.h"

// What is noted before the step runs.
struct widening {
    uint64_t bits; // of the result; 0 if there is nothing to widen
    uintptr_t origin;
};

struct widening widening_of(const struct follower *follower, const struct step *step,
                            const struct operand_copy *operand);

// After the step has run for real, and before the taint of what it has stored is kept.
void widen_results(struct follower *follower, const struct step *step, struct widening widening,
                   struct operand_copy *operand);
