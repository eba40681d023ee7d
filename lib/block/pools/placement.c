#include "block/pools/placement.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"
#include "block/pools/marks.h"

#define LARGEST_POOL_BLOCK (64 * GIB) // anything larger is a mistake, and slow to enter in the map

bool placement_is_possible(struct range range, size_t guard) {
    return range.start > guard && guard <= LARGEST_POOL_BLOCK && range.start <= range.end &&
           range_size(range) <= LARGEST_POOL_BLOCK && range.end < ADDRESS_MASK - guard;
}

void pooled_examine(struct pooled *pooled, enum detection detection) {
    struct block block = block_of_pooled(pooled);
    if (!pooled->pool->is_annotated && pooled_is_current(pooled))
        damage_examine(&block, detection);
}

void pooled_give_up(struct pooled *pooled) {
    pooled_clear_marks(pooled);
    pooled->is_given_up = true;
}

static void give_up_if_nested(struct pooled *inner, void *context) {
    const struct pooled *outer = context;
    if (inner->depth > outer->depth &&
        ranges_meet(pooled_footprint(outer), pooled_footprint(inner)))
        pooled_give_up(inner);
}

void pooled_give_up_nested(struct pooled *outer) {
    if (outer->has_nested)
        pool_map_each_in(pooled_footprint(outer), give_up_if_nested, outer);
    outer->has_nested = false;
}

// One annotated allocator may be built on another, and neither need name a pool.
static bool encloses(const struct pooled *outer, const struct pooled *inner) {
    bool may_nest =
        outer->pool != inner->pool || (outer->pool->is_annotated && outer->size > inner->size);
    return may_nest && outer->address <= inner->address &&
           pooled_footprint(outer).end >= pooled_footprint(inner).end;
}

// Memcheck lets blocks overlap, and each can still be freed.
static void make_way_for_annotated(struct pooled *old, const struct pooled *fresh) {
    if (!ranges_meet(pooled_footprint(fresh), pooled_footprint(old)))
        return;
    if (pooled_is_live(old) && (old->pool != fresh->pool || old->address != fresh->address))
        pooled_give_up(old);
    else
        pooled_forget(old);
}

static void report_overlap(struct pooled *old, const struct pooled *fresh) {
    struct block block = block_of_pooled(old);
    struct finding_entry finding =
        finding_about(&block, FINDING_OVERLAP, DETECTED_IN_CALL, fresh->address);
    finding.length = fresh->size;
    settings.on_finding(&finding);
}

// Neighbours may share a guard zone, and a block may lie in a live one of another pool. Any other
// block in the way is stale, and is forgotten.
static void make_way(struct pooled *old, void *context) {
    struct pooled *fresh = context;
    bool is_in_use = pooled_is_live(old) && pooled_is_current(old);
    bool may_be_in_use = pooled_is_live(old) && old->is_given_up && old->size > fresh->size;
    if (fresh->has_nested && old->depth != 0 && encloses(fresh, old))
        return; // `fresh` is only changing its size
    if ((is_in_use || may_be_in_use) && encloses(old, fresh)) {
        old->has_nested = true;
        fresh->depth = (uint32_t)larger(fresh->depth, old->depth + 1);
        return;
    }
    if (old->pool->is_annotated) {
        make_way_for_annotated(old, fresh);
        return;
    }
    pooled_examine(old, DETECTED_ON_RECYCLING);
    if (is_in_use && old->pool == fresh->pool && old->size != 0 && fresh->size != 0 &&
        ranges_meet(pooled_footprint(fresh), pooled_footprint(old)))
        report_overlap(old, fresh);
    if (ranges_meet(pooled_extent(fresh), pooled_footprint(old)) ||
        (pooled_is_live(old) && ranges_meet(pooled_extent(old), pooled_footprint(fresh))))
        pooled_forget(old);
}

bool pooled_place(struct pooled *pooled) {
    struct block container = heap_block_around(pooled->address);
    pooled->container =
        container.label != NULL ? container.label->allocated : (struct event){.bits = 0};
    pooled->depth = 0;
    // A pool may declare a block first, and then commit its pages.
    pooled->is_given_up = !ends_can_be_read(pooled_extent(pooled));
    pool_map_each_in(pooled_extent(pooled), make_way, pooled);
    return pool_map_add(pooled);
}

struct search {
    const struct pool *pool;
    uintptr_t address;
    struct pooled *found;
};

static void keep_if_meant(struct pooled *pooled, void *context) {
    struct search *search = context;
    const struct pooled *found = search->found;
    if (pooled->pool == search->pool && pooled->address == search->address &&
        (found == NULL || !pooled_is_live(found) ||
         (pooled_is_live(pooled) && pooled->depth > found->depth)))
        search->found = pooled;
}

struct pooled *pooled_at(const struct pool *pool, uintptr_t address) {
    struct search search = {pool, address, NULL};
    if (may_be_in_block(address))
        pool_map_each_in((struct range){address, address + 1}, keep_if_meant, &search);
    return search.found;
}

void report_bad_free(struct pooled *freed, uintptr_t address) {
    struct block block = freed != NULL ? block_of_pooled(freed) : block_nearest(address);
    struct finding_entry finding =
        finding_about(&block, freed != NULL ? FINDING_DOUBLE_FREE : FINDING_INVALID_FREE,
                      DETECTED_IN_CALL, address);
    settings.on_finding(&finding);
}
