// The code of the third look, which all checks share: see cache/look.h.
#pragma once

#include "exact/x86/assembly.h"

#include <signal.h>

extern code_label third_look INTERNAL;

// If a signal has interrupted it, makes the context that of the check, and returns the address of
// code that has the check's mark. Otherwise returns the context's pc.
uintptr_t third_look_take_back(ucontext_t *context);
