// What the observers for --dump-at share.
#pragma once

#include "format/dump.h"

// Whether this process is to write the dump of --dump on this occasion.
bool dump_is_wanted_at(enum dump_occasion occasion);

// From outside the library. `new_block`, unless 0, is on its way to the program and counts as held.
void dump_in_passing(enum dump_occasion occasion, uintptr_t new_block);
