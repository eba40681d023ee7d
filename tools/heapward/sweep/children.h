// The processes below a sweep.
#pragma once

#include "launch/launch.h"

// Before the first launch: the children so far, such as a shell's process substitution, are no
// run's.
void descendants_note_earlier(void);

// The ids of the other children, as pid_t.
GArray *descendants_children(void);

// Whether the process is alive, and below the command.
bool descendants_include(pid_t id);

// Reaps every child that has ended, and marks the launches among them.
void launch_reap(struct launch *const *launches, size_t count);

// Kills an isolated launch's process group, and waits for the program. Its records stay.
void launch_stop(struct launch *launch);
