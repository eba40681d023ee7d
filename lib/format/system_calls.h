// The common system calls by their numbers on x86-64, with the names that Memcheck gives them and
// their parameters.
#pragma once

#include "base/basics.h"

// NULL for a number that is not listed.
const char *system_call_name(long number);

// `index` counts from 0. NULL from the first parameter on that the kernel does not always read,
// such as the mode of open.
const char *system_call_parameter(long number, size_t index);
