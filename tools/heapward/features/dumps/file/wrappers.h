// Tells a program's thin wrappers around malloc, such as xmalloc, from the code that wants memory.
#pragma once

#include "base/options.h"
#include "support/stack.h"

// How many of the innermost frames are wrappers, or are called by them. `named` has the patterns of
// --wrapper. One frame is always left to name the site.
size_t count_wrapper_frames(const struct stack *stack, const struct option_list *named);
