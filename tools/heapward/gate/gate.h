// The one path from processes to an exit status: keep the records, build the report, write it.
#pragma once

#include "base/options.h"

#include <glib.h>

struct gate;

// Checks all that can be checked before a program starts. Complains and returns NULL on a fault.
struct gate *gate_open(const struct options *options);
void gate_free(struct gate *gate);

// Judges settled processes and returns the exit status. `process_id` is for %p in file names.
int gate_judge(struct gate *gate, const GPtrArray *processes, unsigned process_id,
               int program_status);
