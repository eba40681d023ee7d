// What one thread knows while it follows tainted values.
#pragma once

#include "exact/follow/step.h"
#include "exact/follow/tainted_memory.h"

enum { RECENT_STEP_COUNT = 2048 };

struct follower {
    struct machine *machine; // the program's registers
    uintptr_t *pc;
    struct register_taints registers;

    // What xsave has put aside, as the loader does while it binds a function.
    uintptr_t vectors_saved_at;
    struct vector_taints saved_vectors;

    size_t effort;           // roughly the number of instructions run, variants included
    size_t effort_when_busy; // when a tainted value was last touched
    size_t steps_in_host;    // in a row
    size_t patience;
    struct look *look; // of the check that began it

    // NULL if there is no code that can be followed.
    const struct step *(*step_at)(struct follower *follower, uintptr_t pc);
    struct range code; // executable, as far as is known
    const struct step *recent_steps[RECENT_STEP_COUNT];

    struct machine trials[2];
    struct tainted_memory memory;
};

bool follower_has_taint(const struct follower *follower);
void follower_forget_all(struct follower *follower);

// Once a value has been reported, its further uses are no news.
void follower_forget_value(struct follower *follower, uintptr_t origin);

// Runs a step on the follower's behalf. See stepper_run().
bool follower_run(struct follower *follower, const struct step *step, struct machine *machine,
                  uint64_t base);

// Has the host report a use by the step, unless that is trusted, and forgets the value.
void follower_report(struct follower *follower, const struct step *step, enum taint_use use,
                     uintptr_t origin);
