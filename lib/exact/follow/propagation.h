// Runs a step of the program, and carries the taint from its inputs to its results.
#pragma once

#include "exact/follow/follower.h"

// The memory that the step is about to touch, but for the stack. Either range may be empty.
struct touched_memory {
    struct range read;
    struct range written;
};
struct touched_memory memory_touched_by(const struct step *step, const uint64_t *registers);

// Reports any tainted address that the step is about to use.
void report_tainted_addresses(struct follower *follower, const struct step *step);

// Moves the follower's pc on. False if the step has not run, because it would fault or cannot be
// followed. Then the taints mean nothing any more.
bool take_step(struct follower *follower, const struct step *step);
