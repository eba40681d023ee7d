// Calls from the translator into its host.
#pragma once

#include "exact/cache/thread_state.h"
#include "exact/translate/host.h"

// Shows the host what the instruction at the thread's pc is about to touch.
void callout_examine(struct thread_state *state);

// These show it the system call in the thread's state.
enum system_call_plan callout_system_call(struct thread_state *state, long *result);
bool callout_review_system_call(struct thread_state *state, bool is_hosts);

// Runs the function that the host has passed to run_natively(), and returns from that.
void callout_native_call(struct thread_state *state);
