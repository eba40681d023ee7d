// Prints the record with modules and offsets, for when the command cannot be run.
#pragma once

#include "format/record.h"

// Returns the exit status that it calls for, or 0.
int plain_report_print(const struct record_header *record);

void plain_report_print_finding(const struct record_header *record,
                                const struct finding_entry *finding);

// Whether the record holds anything that a clean run's one line would not say.
bool record_has_news(const struct record_header *record);
