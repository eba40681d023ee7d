// Valgrind brings rules of its own, so no project has any for these uses of unwritten memory.
#pragma once

#define DEFAULT_RULES_NAME "(built-in)"

extern const char default_rules[];
