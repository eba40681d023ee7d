// The names by which Valgrind and Heapward know one function. Results are interned.
#pragma once

#include <stdbool.h>

// A C++ function without its scope, template arguments and parameters, as Valgrind names one that
// is inlined: _ZNSt6vectorIiE5clearEv is "clear". A template's name is cut before its "<".
const char *brief_name(const char *symbol, bool *is_template);

// One name for the aliases and variants of a function of glibc: __GI___strdup is "strdup",
// __memmove_avx_unaligned is "memcpy".
const char *libc_name(const char *symbol);

bool is_start_up_name(const char *function);
bool names_libc(const char *path_pattern);
