// Tells the user why the command cannot do its job.
#pragma once

#include <stdbool.h>

// Prints one line on standard error, safe for a terminal. Returns false, for `return complain()`.
bool complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
