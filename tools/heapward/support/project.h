// Finds the user's project, and tells the library which programs are judged.
#pragma once

#include "support/invocation.h"

// Whether an absolute path is of a file that comes with the system, as the compiler and the shell
// do.
bool path_is_of_system(const char *path);

// The top folder of the git checkout around an absolute path, to be freed; or NULL.
char *checkout_around(const char *start);

// Makes the folder of --project absolute. It need not exist, as records may come from elsewhere.
void project_resolve(struct invocation *invocation);

// The same before a program is run, and passes --project, --only and --skip on to the library.
// Complains and returns false if the project is no folder.
bool project_prepare_launch(struct invocation *invocation);
