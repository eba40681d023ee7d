// The report as a person reads it.
#pragma once

#include "pipeline/outputs/groups.h"
#include "writers/printer.h"

// One finding, without a blank line after it. `names_process` says which process it is from.
void text_add_finding(struct printer *printer, const struct finding *finding, bool names_process);

// Likewise, without colour and with its process; to be freed.
char *text_of_finding(const struct finding *finding);

// The finding that is shown, and a count of the others.
void text_add_group(struct printer *printer, const struct group *group, bool names_process);

// The last line of a report.
void text_add_summary(struct printer *printer, const struct report *report);

// What each suppression rule hid, and what became of the baseline's entries.
void text_add_exemptions(struct printer *printer, const struct report *report);

// One line that names the programs which were not judged, if there are any.
void text_add_unjudged(struct printer *printer, const struct report *report);

// One line that suggests --project, if there are findings in the system's programs.
void text_add_project_hint(struct printer *printer, const struct report *report);

// Crashes, notes and the summary. `quiet` leaves out the summary of a clean report.
void text_add_closing(struct printer *printer, const struct report *report, bool quiet);

// The findings, and then the closing.
void text_add_report(struct printer *printer, const struct report *report, bool quiet);
