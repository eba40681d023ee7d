// The final checks, however the process ends.
#pragma once

#include "os/cpu.h"
#include "preload/report/findings.h"

// Each stops the other threads, checks, and completes the record. Under a bare preload it then
// prints the report, and if there are findings it exits with their status rather than return.

// `through` is the glibc function that is ending the process, such as exit(), or empty if the
// program called one of ours. The frames below its caller are dead, and are not roots.
void end_by_exit(int status, struct range through);

// `wild_pointer` is the non-canonical address that the program crashed on, or 0.
void end_by_signal(const siginfo_t *details, const ucontext_t *context, uintptr_t wild_pointer);

// Checks for damage before an exec. If the exec fails, pass the result to end_by_exec_failed().
struct entry *end_by_exec(bool has_noted_launch);
void end_by_exec_failed(struct entry *ending);

// Records the leaks now, and not again at the end.
void judge_leaks_early(void);

// For a program that may survive a signal by its own handler: reports damage and `wild_pointer`.
void check_before_handler(const ucontext_t *context, uintptr_t wild_pointer);

// Stops at a finding, as --halt says.
void halt_at_finding(const struct finding_entry *finding, struct sighting sighting);
