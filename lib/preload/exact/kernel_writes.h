// What the kernel writes to blocks, beyond the buffers in system_calls.def. It is called written
// before the call, since nothing is sure to run after it.
#pragma once

#include "base/basics.h"

bool kernel_may_write_unlisted(long number);

// Returns true if it wants to know the result.
bool kernel_writes_before(long number, const long arguments[6]);
void kernel_writes_after(long result);
