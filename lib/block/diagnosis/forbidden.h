// Accesses to memory that is marked at the program's own wish: in its pools, or by a request.
#pragma once

#include "block/layout/label.h"

// The range's first marked byte if it is of that kind, or else 0.
uintptr_t first_forbidden(struct range range);

// The block to blame for an access whose first such byte is `forbidden`. It may be none, or a live
// one that holds that byte.
struct block block_meant_by_forbidden(struct range range, uintptr_t forbidden);
