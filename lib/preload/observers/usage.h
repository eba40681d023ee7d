// Counts all allocations, for the line "total heap usage" of heapward-valgrind.
#pragma once

#include "preload/state/thread.h"

// For a block that observers are not told of.
void usage_count(const struct thread *thread, size_t size);
