// Prints each error as it happens, while its process waits.
#pragma once

#include "features/valgrind/reports.h"

struct live;

struct live *live_new(const struct reviewer *reviewer, struct reports *reports);

// A launch_plan's before_start. Until live_stop(), another thread uses the reviewer and the
// reports.
void live_start(const char *folder, void *live);
void live_stop(struct live *live);

// After the reviewer's resolver.
void live_free(struct live *live);
