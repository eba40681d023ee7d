// Takes the result of a leak scan into the record. The other threads are stopped.
#pragma once

#include "leak/scan.h"
#include "preload/report/program_rules.h"

// Scans, and records the leaks with the program's rules for them, or else why the scan failed.
void record_leaks(const struct root_sources *sources, const struct program_rules *rules,
                  struct end_entry *end);

void record_failed_scan(const char *failure);

// Whether the report will show any of them. This may run the command.
bool recorded_leaks_count(void);

// The same for the groups of a scan, which do not stay in the record.
bool leaks_would_count(const struct array *groups, const struct program_rules *rules);
