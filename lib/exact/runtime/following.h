// Follows the values of unwritten bytes. A thread that is about to load one stays in the
// translator, and runs the program from there, a step at a time, for as long as that seems worth
// it. Then it forgets what is still tainted, and goes back to the cache.
#pragma once

#include "exact/cache/thread_state.h"

// For a check that has noticed unwritten bytes. False if they cannot be followed here: then nothing
// has happened.
bool following_begin(struct thread_state *state);

// Goes on at the thread's pc: by steps if something is tainted, and else in the cache.
void following_go_on(struct thread_state *state);

// Where to resume so that the thread makes its system call and then takes EXIT_AFTER_SYSTEM_CALL.
const uint8_t *following_code_for_system_call(struct thread_state *state);
