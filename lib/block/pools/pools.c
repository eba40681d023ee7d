#include "block/pools/pools.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"
#include "block/pools/access.h"
#include "block/pools/placement.h"
#include "block/pools/stacks.h"

struct pool *pool_create(size_t guard, bool poisons, size_t link_size) {
    lock_acquire(&pools_lock);
    struct pool *pool =
        pool_new((struct pool){.guard = guard, .link_size = link_size, .poisons = poisons});
    lock_release(&pools_lock);
    return pool;
}

static void examine_and_forget(struct pooled *pooled) {
    pooled_examine(pooled, DETECTED_ON_FREE);
    pooled_give_up_nested(pooled);
    pooled_forget(pooled);
}

void pool_destroy(struct pool *pool) {
    lock_acquire(&pools_lock);
    for (struct pooled *pooled; (pooled = pool->live != NULL ? pool->live : pool->freed) != NULL;)
        examine_and_forget(pooled);
    pool_close(pool);
    lock_release(&pools_lock);
}

static struct block declare(struct allocator *allocator, struct pooled *pooled,
                            const struct site *site) {
    if (!pooled_place(pooled))
        return (struct block){0};
    struct block block = block_of_pooled(pooled);
    size_t guard = pooled->is_given_up ? 0 : pooled->guard;
    pattern_write((struct range){block.address - guard, block.address}, 0, GUARD_WORD);
    pattern_write((struct range){block_end(&block), block_end(&block) + guard}, 0, GUARD_WORD);
    pooled_make_live(allocator, pooled, site);
    return block;
}

// Guard zones that were written beside or into a freed block of the heap would damage the heap.
static bool fits_its_container(const struct pool *pool, struct range range) {
    struct block container = heap_block_around(range.start);
    struct range extent = {range.start - pool->guard, range.end + pool->guard};
    bool is_live = block_state(&container) == BLOCK_LIVE;
    if (container.label == NULL ||
        (is_live && extent.start >= container.address && extent.end <= block_end(&container)))
        return true;
    enum side side = side_at(&container, extent.start);
    uintptr_t first_bad = side == SIDE_REAR ? block_end(&container) : extent.start;
    struct finding_entry finding =
        finding_about(&container, kind_of_side(side), DETECTED_IN_CALL, first_bad);
    finding.access = ACCESS_WRITE;
    finding.source = extent.start;
    finding.length = range_size(extent);
    settings.on_finding(&finding);
    return false;
}

struct block pool_allocate(struct allocator *allocator, struct pool *pool, struct range range,
                           const struct site *site) {
    if (!placement_is_possible(range, pool->guard) || !fits_its_container(pool, range))
        return (struct block){0};
    lock_acquire(&pools_lock);
    struct pooled *pooled = pooled_new(pool, range, pool->guard);
    struct block block = pooled != NULL ? declare(allocator, pooled, site) : (struct block){0};
    lock_release(&pools_lock);
    return block;
}

static void retire(struct allocator *allocator, struct pooled *pooled, const struct site *site) {
    pooled_examine(pooled, DETECTED_ON_FREE);
    pooled_give_up_nested(pooled);
    if (pooled->pool->poisons && !can_be_read(pooled_poison(pooled)))
        pooled_give_up(pooled);
    if (pooled->pool->poisons && pooled_is_current(pooled))
        pattern_write(pooled_poison(pooled), pooled->address, poison_word(&pooled->label));
    pooled_make_freed(allocator, pooled, site);
}

bool pool_free(struct allocator *allocator, struct pool *pool, uintptr_t address,
               const struct site *site) {
    lock_acquire(&pools_lock);
    struct pooled *pooled = pooled_at(pool, address);
    bool is_valid = pooled != NULL && pooled_is_live(pooled);
    if (is_valid)
        retire(allocator, pooled, site);
    else
        report_bad_free(pooled, address);
    lock_release(&pools_lock);
    return is_valid;
}

void pool_reset(struct allocator *allocator, struct pool *pool, const struct site *site) {
    lock_acquire(&pools_lock);
    while (pool->live != NULL)
        retire(allocator, pool->live, site);
    lock_release(&pools_lock);
}

// A range may be a vast reservation, of which pools have used little.
static void each_in_wide(struct range range, pooled_visitor *visit, void *context) {
    range.end = smaller(range.end, ADDRESS_MASK);
    lock_acquire(&pools_lock);
    for (uintptr_t end = 0; range.start < range.end; range.start = end) {
        end = smaller(align_up(range.start + 1, GRANULE), range.end);
        if (may_be_in_block(range.start))
            pool_map_each_in((struct range){range.start, end}, visit, context);
    }
    lock_release(&pools_lock);
}

struct part {
    const struct pool *pool;
    struct range range;
};

static void forget_if_in_part(struct pooled *pooled, void *context) {
    const struct part *part = context;
    if (pooled->pool == part->pool &&
        (!pooled_is_live(pooled) || ranges_meet(pooled_footprint(pooled), part->range)))
        examine_and_forget(pooled);
}

void pool_forget(struct pool *pool, struct range range) {
    each_in_wide(range, forget_if_in_part, &(struct part){pool, range});
}

static void give_up(struct pooled *pooled, void *context) {
    (void)context;
    pooled_give_up(pooled);
}

void pools_give_up(struct range range) {
    if (!pools_exist)
        return;
    each_in_wide(range, give_up, NULL);
    access_forget(range);
}

void pools_each_lock(lock_action *action) {
    action(&pools_lock);
    stacks_each_lock(action);
}
