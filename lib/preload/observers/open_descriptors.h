// --list-descriptors: records those that are open at the end, and where each came from.
#pragma once

#include "stack/site.h"

// Only --exact sees this happen.
void descriptor_note_opening(long descriptor, const struct site *stack);
