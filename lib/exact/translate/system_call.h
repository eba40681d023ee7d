// Translates the syscall instruction. Most calls go straight to the kernel, and a table says which
// numbers must first leave the cache.
#pragma once

#include "exact/translate/trace.h"

void system_call_table_start(bool (*is_intercepted)(long number, bool is_hosts));

// Returns the part that makes the call, without asking the table.
const uint8_t *emit_system_call_translation(const struct instruction *instruction, bool is_hosts);
