// Sorts an instruction into one of the few kinds that following tells apart.
#pragma once

#include "exact/follow/step.h"

// Fills in all but the step's code.
void step_decode(const struct instruction *instruction, struct step *step);
