// Runs one step's code from within the translator, on any set of registers.
#pragma once

#include "exact/follow/step.h"
#include "exact/x86/assembly.h"

#include <signal.h>

// Where each step's code ends.
extern code_label stepper_done INTERNAL;

// `base` is the value for the step's base register, which gets its own back afterwards. False if
// the instruction has faulted. A fault is no harm: the program will meet it again, and for real.
bool stepper_run(const struct step *step, struct machine *machine, uint64_t base);

// If the signal is such a fault, changes the context so that stepper_run() returns.
bool stepper_catch_fault(ucontext_t *context, const siginfo_t *details);

// Where the step's operand in memory lies.
uintptr_t operand_address(const struct step *step, const uint64_t *registers);

// The value of `base` that makes the step's code use this address.
uint64_t base_for(const struct step *step, uintptr_t address);
