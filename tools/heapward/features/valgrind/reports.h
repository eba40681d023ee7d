// The log and the XML of a run: one file for all processes, or with %p in its name one for each.
// What is added is written at once.
#pragma once

#include "features/valgrind/review.h"

struct reports;

// Complains and returns NULL if one cannot be written.
struct reports *reports_open(const struct settings *settings);
void reports_free(struct reports *reports);

// For a process that is still running. An error that has been added for it before is left out.
void reports_add_errors(struct reports *reports, const struct review *review);

void reports_add_message(struct reports *reports, const struct process *process,
                         const struct message_entry *message, const struct stack *stack);
void reports_add_leak_check(struct reports *reports, const struct review *review,
                            const struct leak_check_entry *check);

// For one that has ended: its remaining errors, its leaks and its summaries.
void reports_add_ending(struct reports *reports, const struct review *review);

// False if a file has failed, which has been complained of. The log then went to standard error.
bool reports_finish(struct reports *reports, int64_t duration);

// What tells a process from all others of the run, whenever its record is read. To be freed.
char *image_name(const struct process *process);
