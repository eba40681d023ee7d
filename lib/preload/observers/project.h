// Notices when a process becomes one of the project's, by loading one of its libraries.
#pragma once

#include "base/basics.h"

// For each allocation of a process outside the project. The loader allocates after it has added a
// library to its list, and before any of the library's code runs. No lock of ours may be held.
void project_notice_allocation(uintptr_t caller);
