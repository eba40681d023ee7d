// A progress bar on standard error. It shows only on a terminal, and only once the work has taken
// long enough for a person to wonder.
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress {
    const char *label;
    uint64_t total;
    uint64_t done;
    int64_t next_drawing; // in microseconds
    bool enabled;
    bool drawn;
};

struct progress progress_begin(const char *label, uint64_t total);

// Reads the clock on a terminal, so a tight loop should advance in batches.
void progress_advance(struct progress *progress, uint64_t steps);

// Wipes the bar.
void progress_end(struct progress *progress);
