// Keeps the slots that hold no block, and maps regions for more small ones.
#pragma once

#include "block/layout/region.h"

// One with room for a block of this size, which is less than LARGE_BLOCK. Its pages are closed,
// unless its flags say otherwise. NULL if the system has no memory.
struct slot *vacant_slot_take_small(size_t size);

// What is left of a large block's slot once its region is unmapped. NULL if there is none.
struct slot *vacant_slot_take_large(void);

void vacant_slot_put(struct slot *slot);

void vacant_slots_each_lock(lock_action *action);
