// Spares a forked child the blocks that are just as it inherited them. They are its parent's to
// check, and cannot point to a block that the child has allocated.
#pragma once

#include "block/lookup/lookup.h"

// Whether changed_blocks_each() may leave any block out.
bool changed_blocks_are_known(void);

// Like blocks_each(), for at least the blocks that this process has allocated, freed or written to.
void changed_blocks_each(block_visitor *visit, void *context);
