// --suppressions: takes the findings that rules match out of a report.
#pragma once

#include "pipeline/verdict/report.h"

struct suppressions;

// Complains and returns NULL if a file cannot be read or is malformed.
struct suppressions *suppressions_load(const struct option_list *paths);
void suppressions_free(struct suppressions *suppressions);

// Applies the user's rules, and then those that the programs carry for their own leaks.
// Also corrects the leak totals. The report's `rule_uses` hold until the next call.
void suppressions_apply(struct suppressions *suppressions, struct report *report);

// The same with default_rules.
void suppressions_apply_defaults(struct suppressions *suppressions, struct report *report);
