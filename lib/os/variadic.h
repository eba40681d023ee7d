// A function of Heapward's that takes `...` cannot jump to the one that it hides, but calls its
// twin with a va_list. So a stack has a frame of ours where it would have had the hidden
// function's.
#pragma once

#include "base/basics.h"

// The start of the hidden function, if the address is in such a function of ours; or else 0.
uintptr_t variadic_hidden_at(uintptr_t address);
