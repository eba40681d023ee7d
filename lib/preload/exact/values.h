// Values that the program never wrote: reports their uses, and has the translator follow them.
#pragma once

#include "exact/translate/host.h"
#include "format/record.h"

extern const struct following_host following_host INTERNAL;

// The rest is called from outside the library.

// The program says that accessible memory of any kind has no value, or that it has one. The memory
// keeps its contents.
void values_declare_unwritten(struct range range);
void values_declare_written(struct range range);

// The range's end if there is no such byte.
uintptr_t values_first_unwritten(struct range range);

// The same, and reports that byte as found by the request `name`.
uintptr_t values_check(const char *name, struct range range);

// Before a string routine copies the range to memory that is in no block.
void values_follow_copy(struct range from, uintptr_t caller);
