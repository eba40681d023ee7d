// Values that the program never wrote: reports their uses, and has the translator follow them.
#pragma once

#include "exact/translate/host.h"
#include "format/record.h"

extern const struct following_host following_host INTERNAL;

// The program says that accessible memory of any kind has no value. It keeps its contents.
// This and the next two are called from outside the library.
void values_declare_unwritten(struct range range);

// Reports the range's first unwritten byte, as found by the request `name`, and returns it.
// Returns the range's end if there is none.
uintptr_t values_check(const char *name, struct range range);

// Before a string routine copies the range to memory that is in no block.
void values_follow_copy(struct range from, uintptr_t caller);
