// A pause has the calling thread inside the library and all others stopped outside it, so that the
// whole heap can be looked at.
#pragma once

#include "preload/state/thread.h"

struct pause {
    struct thread *thread;
    struct root_sources sources; // its caller is set by one of the functions below
    bool was_inside;
};

// Waits for any other thread's pause to end. It works even from a signal handler that has
// interrupted the library, but then only for ending the process.
void pause_begin(struct pause *pause);

// For a thread that a debugger has stopped outside the library or at a finding. It may go on
// afterwards, with the locks that it holds.
void pause_begin_in_debugger(struct pause *pause);

// The calling thread's, or NULL.
const struct pause *pause_in_progress(void);

void pause_end(struct pause *pause);

// The caller's roots start at the frame that called into the library or, if there is one close
// above that, at the frame that called the function at `through`.
void pause_root_at_caller(struct pause *pause, struct range through);
void pause_root_at_context(struct pause *pause, const ucontext_t *context);

// In the child of a fork.
void pause_start_over(void);
