// Finds the taint of an instruction's results by running it once more in each variant. So the
// processor itself says what every instruction does, to the bit.
#pragma once

#include "exact/follow/follower.h"

// The step's operand in memory. Variants work on a copy of it.
struct operand_copy {
    _Alignas(64) uint64_t words[CELL_WORDS];
    bool is_tainted;
    struct wide_taint taint;
};

// Whether the results of the step may be tainted.
bool has_tainted_input(const struct follower *follower, const struct step *step,
                       const struct operand_copy *operand);

// Before the step runs for real: sets the taint of its results, that of the operand included.
void run_variants(struct follower *follower, const struct step *step, struct operand_copy *operand);

void forget_results(struct follower *follower, const struct step *step);
