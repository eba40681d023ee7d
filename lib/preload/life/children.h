// Keeps Heapward preloaded in the programs that this one starts.
#pragma once

#include "base/text.h"

// A copy of the environment with whatever it lacks to preload Heapward with the same options, in
// scratch memory that the caller releases. NULL if it lacks nothing, or there is no memory.
char **children_environment(char *const *environment);

// The same with another build of the library in the place of this one, from now on.
char **children_environment_with(const char *other_library, char *const *environment);

// The same for a shell command, which gets `environ` as it is, and so has to set what that lacks.
char *children_command(const char *command);

// Where exec would find the program, searching PATH if `searches` and it has no slash.
// False if there is no such program.
bool children_find_program(const char *name, bool searches, struct text *path);

void children_start(void);

// Instead takes Heapward out of the process's first environment, and puts it back into none.
void children_leave_unchecked(char **environment);
