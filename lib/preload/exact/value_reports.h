// Reports the use of a value that came from an unwritten byte. Called from outside the library.
#pragma once

#include "block/diagnosis/diagnosis.h"

// In a callout, for the instruction that the thread is at.
void report_value_in_instruction(enum value_use use, uintptr_t origin);

// For the function or system call that the program is calling.
void report_value_in_call(const char *name, struct finding_entry finding);
