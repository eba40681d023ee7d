#include "block/pools/pool_records.h"

#include "block/allocation/release.h"
#include "block/pools/marks.h"
#include "os/array.h"

struct lock pools_lock;

static struct array unused_pools;
static uint32_t pools_created;
static struct pooled *unused;
static pool_watcher *watcher;

struct pool *pool_new(struct pool options) {
    struct pool *pool = unused_pools.count != 0
                            ? ((struct pool **)unused_pools.items)[--unused_pools.count]
                            : memory_permanent(sizeof *pool);
    options.number = ++pools_created;
    options.is_open = true;
    if (pool != NULL)
        *pool = options;
    return pool;
}

void pool_close(struct pool *pool) {
    struct pool **place = pool->is_open ? array_push(&unused_pools, sizeof(struct pool *)) : NULL;
    if (place != NULL)
        *place = pool;
    pool->is_open = false;
}

void pools_watch(pool_watcher *new_watcher) {
    watcher = new_watcher;
}

void pools_tell_watcher(const struct pooled *pooled, bool is_allocated) {
    if (watcher != NULL)
        watcher(pooled, is_allocated);
}

static void join_list(struct pooled *pooled, struct pooled **list) {
    pooled->next_of_pool = *list;
    pooled->link_of_pool = list;
    if (*list != NULL)
        (*list)->link_of_pool = &pooled->next_of_pool;
    *list = pooled;
}

static void leave_list(const struct pooled *pooled) {
    *pooled->link_of_pool = pooled->next_of_pool;
    if (pooled->next_of_pool != NULL)
        pooled->next_of_pool->link_of_pool = pooled->link_of_pool;
}

void pooled_relist(struct pooled *pooled, struct pooled **list) {
    leave_list(pooled);
    join_list(pooled, list);
}

struct pooled *pooled_new(struct pool *pool, struct range range, size_t guard) {
    struct pooled *pooled = unused;
    if (pooled != NULL)
        leave_list(pooled);
    else if ((pooled = memory_permanent(sizeof *pooled)) == NULL)
        return NULL;
    pooled->address = range.start;
    pooled->size = range_size(range);
    pooled->pool = pool;
    pooled->guard = guard;
    pooled->has_nested = false;
    return pooled;
}

void pooled_make_live(struct allocator *allocator, struct pooled *pooled, const struct site *site) {
    pooled_mark_as_live(pooled);
    join_list(pooled, &pooled->pool->live);
    label_start(allocator, &pooled->label, site, (union block_status){.family = FAMILY_POOL});
    pools_tell_watcher(pooled, true);
}

void pooled_make_freed(struct allocator *allocator, struct pooled *pooled,
                       const struct site *site) {
    pools_tell_watcher(pooled, false);
    pooled_mark_as_freed(pooled);
    label_end(allocator, &pooled->label, site);
    label_set_state(&pooled->label, BLOCK_QUARANTINED);
    pooled_relist(pooled, &pooled->pool->freed);
}

void pooled_forget(struct pooled *pooled) {
    if (pooled_is_live(pooled))
        pools_tell_watcher(pooled, false);
    pooled_clear_marks(pooled);
    label_set_state(&pooled->label, BLOCK_NONE);
    pool_map_remove(pooled);
    pooled_relist(pooled, &unused);
}
