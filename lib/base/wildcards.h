// Patterns as Valgrind has them: * is any run of bytes, and ? is any one.
#pragma once

#include "base/basics.h"

// Without `has_query`, ? stands for itself.
bool wildcard_matches(const char *pattern, const char *text, bool has_query);

// Commas separate the patterns. NULL matches nothing.
bool any_wildcard_matches(const char *patterns, const char *text);
