// Before the library acts on a finding that the options may hide, it runs
//     heapward report --preloaded --ask=PID:N RECORD
// about the Nth finding entry of that process, or with 0 about its leaks. The command writes
// nothing, and answers by its exit status.
#pragma once

#include "base/options.h"
#include "format/dump.h"

#define ASK_ARGUMENT "--ask"

// ANSWER_HIDDEN + K says that the finding is hidden, and so are its next 2^K - 1 repeats.
enum { ANSWER_COUNTS = 1, ANSWER_HIDDEN = 64, ANSWER_HIDDEN_FOR_GOOD = 124 };

// With this in place of --ask, the command prints that finding to standard error.
#define SHOW_ARGUMENT "--show"
enum { ANSWER_SHOWN = 0 };

// Whether the library does more with a finding than record it.
static inline bool options_act_on_findings(const struct options *options) {
    return options->halt != HALT_OFF || options->dump_at == OCCASION_FINDING;
}
