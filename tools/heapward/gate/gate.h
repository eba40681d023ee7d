// The one path from processes to an exit status: keep the records, build the report, write it.
#pragma once

#include "verdict/report.h"

struct gate;

// Checks all that can be checked before a program starts. Complains and returns NULL on a fault.
struct gate *gate_open(const struct options *options);
void gate_free(struct gate *gate);

// The report on settled processes, without what is suppressed or in the baseline. Free it before
// the next one, and before the gate.
struct report *gate_report(struct gate *gate, const GPtrArray *processes,
                           struct resolver *resolver);

// Judges settled processes and returns the exit status. `process_id` is for %p in file names.
int gate_judge(struct gate *gate, const GPtrArray *processes, unsigned process_id,
               int program_status);
