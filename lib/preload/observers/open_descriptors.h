// --list-descriptors: records those that are open at the end, and where each came from.
#pragma once

#include "stack/site.h"

// Only --exact sees this happen. `is_open` is false if the call that opens it is yet to be made.
void descriptor_note_opening(long descriptor, const struct site *stack, bool is_open);
