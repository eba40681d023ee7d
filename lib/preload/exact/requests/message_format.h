// As much of printf as Valgrind has for a program's messages, without stdio.
#pragma once

#include "base/basics.h"

#include <stdarg.h>

// Writes at most `capacity` bytes and no terminator, and returns the length of the whole text.
// `values` is not used up. From a directive that is not understood on, the format is copied.
size_t message_format(char *to, size_t capacity, const char *format, va_list values);
