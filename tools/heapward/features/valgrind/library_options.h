// What the library must do for Valgrind's flags.
#pragma once

#include "features/valgrind/settings.h"

// The options that follow those of HEAPWARD_OPTIONS, and then NULL. To be freed.
char **library_options_for(const struct settings *settings);
