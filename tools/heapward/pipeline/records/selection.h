// Which processes are judged: --project, --only and --skip.
#pragma once

#include "base/options.h"
#include "pipeline/records/process.h"

// A process that its run left out stays out, and one whose program is unknown is always selected.
bool process_is_selected(const struct process *process, const struct options *options);

// Whether --only and --skip let it through.
bool process_fits_patterns(const struct process *process, const struct options *options);

// Whether a glob matches the path or its file name.
bool path_matches(const char *pattern, const char *path);

// Under --project, notes where each process stands that the library could not decide on, such as a
// static program. Its record then holds the decision too.
void processes_place_in_project(const GPtrArray *processes, const struct options *options);
