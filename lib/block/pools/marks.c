#include "block/pools/marks.h"

#include "block/diagnosis/forbidden.h"
#include "block/lookup/lookup.h"
#include "block/pools/access.h"
#include "os/shadow.h"

static bool has_marks(const struct pooled *pooled) {
    return settings.has_shadow && !pooled->pool->is_annotated && pooled_is_current(pooled);
}

static void mark_guard_zones(const struct pooled *pooled) {
    uintptr_t end = pooled->address + pooled->size;
    access_forbid((struct range){pooled->address - pooled->guard, pooled->address});
    access_forbid((struct range){end, end + pooled->guard});
}

void pooled_mark_as_live(const struct pooled *pooled) {
    if (!has_marks(pooled))
        return;
    access_allow(pooled_body(pooled));
    mark_guard_zones(pooled);
}

static void mark_neighbour(struct pooled *neighbour, void *cleared) {
    if (neighbour != cleared && pooled_is_live(neighbour) && has_marks(neighbour))
        mark_guard_zones(neighbour);
}

// A neighbour may share a guard zone.
static void clear_marks(const struct pooled *pooled) {
    struct range extent = {pooled->address - pooled->guard,
                           pooled->address + pooled->size + pooled->guard};
    access_allow(extent);
    if (pooled->guard != 0)
        pool_map_each_in(extent, mark_neighbour, (void *)pooled);
}

void pooled_clear_marks(const struct pooled *pooled) {
    if (has_marks(pooled))
        clear_marks(pooled);
}

void pooled_mark_as_freed(const struct pooled *pooled) {
    if (!has_marks(pooled))
        return;
    clear_marks(pooled);
    access_forbid(pooled_poison(pooled));
}

bool pools_let_load_through(struct range range) {
    struct block block = block_around(shadow_first_marked(range));
    if (block.pooled == NULL || pooled_is_live(block.pooled) || block.pooled->pool->poisons ||
        block.pooled->pool->is_annotated)
        return false;
    access_allow(range_overlap(range, pooled_poison(block.pooled)));
    return true;
}

bool pools_drop_stale_marks(struct range range) {
    uintptr_t forbidden = has_native_thread() ? first_forbidden(range) : 0;
    if (forbidden == 0)
        return false;
    struct block block = block_around(forbidden);
    if (block.pooled != NULL && !block_is_annotated(&block))
        return false;
    access_forget((struct range){forbidden, range.end});
    return shadow_first_marked(range) == range.end;
}
