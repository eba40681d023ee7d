// Prints each error as it happens, while its process waits.
#pragma once

#include "features/valgrind/requests.h"

struct live;

struct live *live_new(const struct reviewer *reviewer, struct reports *reports,
                      struct requests *requests);

// A launch_plan's before_start. Until live_stop(), another thread uses those three.
void live_start(const char *folder, void *live);
void live_stop(struct live *live);

// After the reviewer's resolver.
void live_free(struct live *live);
