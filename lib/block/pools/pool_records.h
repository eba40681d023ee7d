// The life of a declared block's record: unused, live, freed, and unused again. Each step but the
// first is on a list of its pool, and is taken under the pools' lock.
#pragma once

#include "block/allocation/allocator.h"
#include "block/lookup/pool_map.h"

extern struct lock pools_lock INTERNAL;

// An open pool with these options, or NULL if there is no memory. Pools are never unmapped, as
// lookups read them without the lock.
struct pool *pool_new(struct pool options);
void pool_close(struct pool *pool);

// Called whenever a block of a pool is allocated or freed.
typedef void pool_watcher(const struct pooled *pooled, bool is_allocated);
void pools_watch(pool_watcher *new_watcher);
void pools_tell_watcher(const struct pooled *pooled, bool is_allocated);

// NULL if there is no memory. Records are never unmapped either.
struct pooled *pooled_new(struct pool *pool, struct range range, size_t guard);

// For one that is in the map. From now on lookups find it.
void pooled_make_live(struct allocator *allocator, struct pooled *pooled, const struct site *site);

void pooled_make_freed(struct allocator *allocator, struct pooled *pooled, const struct site *site);
void pooled_forget(struct pooled *pooled);

// Moves it from its list to another.
void pooled_relist(struct pooled *pooled, struct pooled **list);
