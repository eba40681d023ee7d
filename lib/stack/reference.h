// libunwind, the authority that cached stacks are checked against.
//
// It is loaded only on request, and privately. It exports _Unwind_* and backtrace, keeps a pipe
// open and takes the loader's lock, none of which every checked program could be asked to bear.
#pragma once

#include "stack/site.h"

// Returns why it cannot be loaded, or NULL.
const char *reference_load(void);

// Walks from the innermost frame that returns to `first`.
void reference_walk(uintptr_t first, size_t frames, struct path *path);
