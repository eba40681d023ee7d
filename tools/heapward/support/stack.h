// A stack with its symbols, as every output takes it.
#pragma once

#include "support/frame.h"

// Stands for the frames that a cut stack lacks.
#define CUT_STACK_MARK "(callers not recorded)"

struct stack {
    size_t count;
    size_t shown;    // the frames down to main or the thread's function; the rest have names only
    bool has_call;   // the first frame is the function that Heapward intercepted, such as malloc
    bool is_cut;     // by --depth, so its outer frames are missing; only dumps tell
    size_t wrappers; // innermost frames that only pass an allocation on; only dumps tell
    const struct frame *frames[]; // innermost first, with the inlined ones
};

// The innermost frame in the user's own code that is no wrapper, or NULL. `stack` may be NULL.
const struct frame *stack_users_frame(const struct stack *stack);

// The intercepted symbol, or "". `stack` may be NULL.
const char *stack_call(const struct stack *stack);
