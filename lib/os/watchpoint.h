// Hardware watchpoints, through perf_event_open. A hit raises SIGTRAP just after the store.
#pragma once

#include "base/basics.h"

#include <signal.h>

// Tries one out: some hypervisors accept a watchpoint and never fire it. Processors that trap
// before the store would have to be stepped over it, and count as having none.
bool watchpoints_work(void);

// Watches stores to one byte by all threads, present and future.
void watchpoint_set(uintptr_t address);
void watchpoint_clear(uintptr_t address);

// The watched address, if that is what raised the signal, or else 0.
uintptr_t watchpoint_hit(const siginfo_t *details);
