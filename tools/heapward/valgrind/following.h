// Which processes Valgrind would have watched: the program, its forks, and with --trace-children
// what they execute.
#pragma once

#include "records/process.h"
#include "valgrind/settings.h"

// A view of the settled `processes`, in their order, to be freed. The first is the main program.
GPtrArray *followed_processes(const GPtrArray *processes, const struct settings *settings);
