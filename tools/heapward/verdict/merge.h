// Turns the entries of many processes into one list of findings.
#pragma once

#include "verdict/report.h"

// As `findings` in struct report. `leak_classes` has a bit for each class to include.
GPtrArray *merge_findings(const GPtrArray *processes, struct resolver *resolver,
                          unsigned leak_classes);
