// Blocks that were lost in a leak check that the program asked for are findings too.
#pragma once

#include "pipeline/records/process.h"

// The process's leak entries, with those of such checks. Most of these blocks are still lost at the
// end, so each group comes once, at its largest. The caller frees the array.
GPtrArray *leaks_with_interim_ones(const struct process *process);
