// Memcheck's log: the ==PID== lines that CTest and others parse.
#pragma once

#include "features/valgrind/review.h"

// The lines that open a log, to be freed.
char **preamble_of(const struct process *process, const struct settings *settings);

// The program and its arguments, followed by NULL, to be freed.
char **command_of(const struct process *process, const struct settings *settings);

// A part of the log, about one process.
struct log {
    GString *out;
    const struct process *process;
    const struct review *review; // NULL for a message
    const struct settings *settings;
};

void log_add_preamble(const struct log *log);

// The error's thread is named if it is not that of the error before.
void log_add_error(const struct log *log, const struct description *error, unsigned last_thread);

// Its rules for --gen-suppressions alone.
void log_add_rules(const struct log *log, const struct description *error);

// A message may leave its line open, and the next then goes on there. `stack` may be NULL.
void log_add_message(const struct log *log, const char *text, const struct stack *stack,
                     bool *is_within_line);

void log_add_leak_check(const struct log *log, const struct leak_check_entry *check);

// All that follows the errors. With --xml=yes that is only descriptors and warnings.
void log_add_ending(const struct log *log);
