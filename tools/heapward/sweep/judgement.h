// One report for a whole sweep.
#pragma once

#include "gate/gate.h"
#include "sweep/sweep.h"

// Takes the findings out of the sweep's reports, writes the outputs and returns the exit status.
int sweep_judge(struct sweep *sweep, struct gate *gate);
