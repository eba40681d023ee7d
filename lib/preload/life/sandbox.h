// The program's own seccomp sandbox, inside which the checks must go on working.
#pragma once

#include "base/basics.h"

// For any system call of the program's, however it is made. If it installs a seccomp filter or
// enters strict mode, this makes the call so that Heapward's own are let through, and returns true
// with its result or a negated errno. Otherwise the caller is to make it unchanged.
bool sandbox_take_system_call(long number, const long arguments[6], long *result);

// A process that a filter kills cannot record that, so its parent does.
void sandbox_note_killed_child(int child);
