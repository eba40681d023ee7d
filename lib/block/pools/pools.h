// Blocks that a program carves from memory of its own, and declares. They get labels like any
// other, and guard zones and poison as far as the pool allows. The pool decides when they are
// reused, so there is no quarantine.
#pragma once

#include "block/pools/pool_records.h"

// NULL if there is no memory.
struct pool *pool_create(size_t guard, bool poisons, size_t link_size);
void pool_destroy(struct pool *pool);

// The block has no label if there is no memory, or if the range is no valid one. One that sticks
// out of its block of the heap, guard zones included, is reported.
struct block pool_allocate(struct allocator *allocator, struct pool *pool, struct range range,
                           const struct site *site);

// False for a double or an invalid free, which is reported.
bool pool_free(struct allocator *allocator, struct pool *pool, uintptr_t address,
               const struct site *site);
void pool_reset(struct allocator *allocator, struct pool *pool, const struct site *site);

// Examines and forgets the pool's blocks in the range, live or freed.
void pool_forget(struct pool *pool, struct range range);

// For memory that is unmapped, discarded or protected. The pool blocks in it are no longer checked,
// but may still be freed once. Whatever the program has forbidden there is allowed again.
void pools_give_up(struct range range);

void pools_each_lock(lock_action *action);
