// Prints what a program has asked for by client requests: its messages and its own leak checks.
#pragma once

#include "features/valgrind/reports.h"

struct requests;

struct requests *requests_new(const struct reviewer *reviewer, struct reports *reports);
void requests_free(struct requests *requests);

// Prints those that have not been printed. Returns the errors in all its leak checks so far.
uint64_t requests_print(struct requests *requests, const struct process *process);
