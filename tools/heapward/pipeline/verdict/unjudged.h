// The programs that --project, --only and --skip have left out of a report.
#pragma once

#include "pipeline/verdict/report.h"

// Counts a process that is not judged in the report's `unjudged`.
void unjudged_add(struct report *report, const struct process *process,
                  const struct options *options);

// Warns of those that may be tests which were built outside the project's folder.
void note_unjudged(struct report *report);
