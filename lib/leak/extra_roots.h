// Memory that the program has declared to be a root.
#pragma once

#include "os/lock.h"

void extra_roots_add(struct range range);

// Takes back one that was added with the same range.
void extra_roots_remove(struct range range);

// No other thread may be in the library.
const struct range *extra_roots(size_t *count);

void extra_roots_each_lock(lock_action *action);
