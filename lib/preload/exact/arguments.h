// Tainted values that are handed to the allocator, a string routine or the kernel. The translator
// does not look at what those do with them, so that is judged at the call.
#pragma once

#include "base/basics.h"

// See struct following_host.
void review_call(uintptr_t function, const uint64_t *registers);
bool review_system_call(const uint64_t *registers, bool is_hosts);
