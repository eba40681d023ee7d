// Translates jumps, calls, returns and client requests.
//
// The stack holds the program's own return addresses, so that exceptions, longjmp and backtraces
// work. Yet calls and returns stay calls and returns, so that the processor predicts them.
#pragma once

#include "exact/translate/trace.h"

// A jump to the translation of `target`, whether or not that exists yet.
void emit_jump_to(uintptr_t target);

void emit_control_transfer(struct fragment *fragment, const struct instruction *instruction);
