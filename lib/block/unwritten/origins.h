// Where unwritten bytes were copied from, so that a report can name the block that they began in.
// Only the latest copy into each of a few thousand blocks is remembered.
#pragma once

#include "block/layout/label.h"

// A place in a block, which may be gone by now.
struct origin {
    uintptr_t address;
    struct range block; // empty if the address is in none
    struct record_event allocated;
};

// False if there is no memory.
bool origins_start(void);

// The unwritten bytes in `to` are those from `from` on.
void origins_note_copy(struct range to, uintptr_t from);

// The byte's own place, unless it is known to be a copy.
struct origin origin_of(uintptr_t address);
