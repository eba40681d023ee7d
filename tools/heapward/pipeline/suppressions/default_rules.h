// Valgrind does not report these uses of unwritten memory, so no project has rules for them.
#pragma once

#define DEFAULT_RULES_NAME "(built-in)"

extern const char default_rules[];
