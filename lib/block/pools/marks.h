// Under --exact, marks the guard zones of live blocks and the bodies of freed ones, in the pools of
// Heapward's own interface. In annotated pools it is the program that says what is marked.
#pragma once

#include "block/lookup/pool_map.h"

// Each is called while the block's label still has the state that it is leaving.
void pooled_mark_as_live(const struct pooled *pooled);
void pooled_mark_as_freed(const struct pooled *pooled);
void pooled_clear_marks(const struct pooled *pooled);

// A pool without poison may read its freed blocks, as a slab does whose objects stay initialised.
// Returns whether the load is of that kind. Its bytes are then no longer marked.
bool pools_let_load_through(struct range range);

// Once requests may be missed, the marks that earlier ones made prove nothing. Removes those from
// the range, and returns whether it had such marks and no others.
bool pools_drop_stale_marks(struct range range);
