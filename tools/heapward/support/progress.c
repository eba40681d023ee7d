#include "support/progress.h"

#include "support/files.h"

#include <glib.h>
#include <unistd.h>

enum { PATIENCE = 500 * 1000, INTERVAL = 100 * 1000, WIDTH = 24 };

#define WIPE_LINE "\r\033[K"

struct progress progress_begin(const char *label, uint64_t total) {
    bool in_foreground = tcgetpgrp(STDERR_FILENO) == getpgrp();
    return (struct progress){
        .label = label,
        .total = total,
        .next_drawing = g_get_monotonic_time() + PATIENCE,
        .enabled = total > 0 && in_foreground && g_strcmp0(g_getenv("TERM"), "dumb") != 0,
    };
}

void progress_advance(struct progress *progress, uint64_t steps) {
    progress->done = MIN(progress->done + steps, progress->total);
    if (!progress->enabled || g_get_monotonic_time() < progress->next_drawing)
        return;
    double share = (double)progress->done / (double)progress->total;
    g_autofree char *bar = g_strnfill((size_t)(share * WIDTH), '#');
    g_autofree char *line = g_strdup_printf(WIPE_LINE "heapward: %s [%-*s] %3d%%", progress->label,
                                            WIDTH, bar, (int)(share * 100));
    write_all(STDERR_FILENO, line, strlen(line));
    progress->drawn = true;
    progress->next_drawing = g_get_monotonic_time() + INTERVAL;
}

void progress_end(struct progress *progress) {
    if (progress->drawn)
        write_all(STDERR_FILENO, WIPE_LINE, strlen(WIPE_LINE));
    progress->drawn = false;
}
