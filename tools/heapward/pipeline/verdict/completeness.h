// What was not checked, which decides whether a report without findings is clean.
#pragma once

#include "pipeline/verdict/report.h"

// Adds a note for each notice of the report's processes, and for each check that did not run.
void note_completeness(struct report *report, const struct options *options);
