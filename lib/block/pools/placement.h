// Enters a declared block among the others, and takes it out again. The caller holds the pools'
// lock.
#pragma once

#include "block/pools/pool_records.h"

// Whether a block with guard zones of this size could lie there.
bool placement_is_possible(struct range range, size_t guard);

// Makes way for the block, and enters it in the map. False if there is no memory.
bool pooled_place(struct pooled *pooled);

// The pool's block that starts at the address, a live one if there is any. NULL if there is none.
struct pooled *pooled_at(const struct pool *pool, uintptr_t address);

// Reports a free of an address where no live block starts. `freed` is the one that did, or NULL.
void report_bad_free(struct pooled *freed, uintptr_t address);

// Looks at its guard zones or its poison.
void pooled_examine(struct pooled *pooled, enum detection detection);

void pooled_give_up(struct pooled *pooled);
void pooled_give_up_nested(struct pooled *outer);
