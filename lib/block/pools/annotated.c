#include "block/pools/annotated.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"
#include "block/pools/access.h"
#include "block/pools/placement.h"
#include "os/table.h"

static struct table pools; // by anchor
static struct pool *loose; // has the blocks that belong to no pool

// Has the freed blocks of destroyed pools, for the sake of reports.
static struct pool orphans = {.is_annotated = true};

// The key is never 0.
static uint64_t key_of(uintptr_t anchor) {
    return ~anchor | (anchor == UINTPTR_MAX);
}

static struct block allocate(struct requester requester, struct pool *pool, struct range range,
                             size_t redzone) {
    if (!placement_is_possible(range, redzone))
        return (struct block){0};
    access_allow(range);
    access_forbid((struct range){range.start - redzone, range.start});
    access_forbid((struct range){range.end, range.end + redzone});
    struct pooled *pooled = pooled_new(pool, range, redzone);
    if (pooled == NULL || !pooled_place(pooled))
        return (struct block){0};
    pooled_make_live(requester.allocator, pooled, requester.site);
    return block_of_pooled(pooled);
}

static void retire(struct requester requester, struct pooled *pooled, size_t redzone) {
    // Its memory may be gone, or be someone else's by now.
    if (pooled_is_current(pooled))
        access_forbid((struct range){pooled->address - redzone, pooled_body(pooled).end + redzone});
    pooled_make_freed(requester.allocator, pooled, requester.site);
}

struct nesting {
    struct requester requester;
    const struct pooled *outer;
};

static void end_if_nested(struct pooled *inner, void *context) {
    const struct nesting *nesting = context;
    if (inner->depth <= nesting->outer->depth ||
        !range_holds(pooled_body(nesting->outer), inner->address))
        return;
    if (!inner->pool->is_annotated)
        pooled_give_up(inner);
    else if (nesting->outer->pool->frees_nested && inner->pool == loose && pooled_is_live(inner))
        retire(nesting->requester, inner, 0);
}

static void end_block(struct requester requester, struct pooled *pooled, size_t redzone) {
    if (pooled->has_nested)
        pool_map_each_in(pooled_body(pooled), end_if_nested, &(struct nesting){requester, pooled});
    retire(requester, pooled, redzone);
}

// The request that declared or resized the block may be one that was missed.
static void report_unknown_block(struct pooled *freed, uintptr_t address) {
    if (!has_native_thread())
        report_bad_free(freed, address);
}

// Reports it if no live block of the pool starts there.
static struct pooled *live_block_at(const struct pool *pool, uintptr_t address) {
    struct pooled *pooled = pooled_at(pool, address);
    if (pooled != NULL && pooled_is_live(pooled))
        return pooled;
    report_unknown_block(pooled, address);
    return NULL;
}

// The label is kept.
static void move_block(struct pooled *pooled, struct range range) {
    if (!placement_is_possible(range, pooled->guard) ||
        !memory_note_pooled(
            (struct range){range.start - pooled->guard, range.end + pooled->guard + 1}))
        return;
    pools_tell_watcher(pooled, false);
    pool_map_remove(pooled);
    pooled->address = range.start;
    pooled->size = range_size(range);
    pooled_place(pooled);
    pools_tell_watcher(pooled, true);
}

struct block annotated_allocate(struct requester requester, struct range range, size_t redzone) {
    lock_acquire(&pools_lock);
    if (loose == NULL)
        loose = pool_new((struct pool){.is_annotated = true});
    struct block block =
        loose != NULL ? allocate(requester, loose, range, redzone) : (struct block){0};
    lock_release(&pools_lock);
    return block;
}

// The block that malloc has given at this address, unless the program has declared one there too.
static struct block undeclared_block_at(uintptr_t address) {
    struct block block = heap_block_around(address);
    bool is_meant = block_state(&block) == BLOCK_LIVE && block.address == address &&
                    pooled_at(loose, address) == NULL;
    return is_meant ? block : (struct block){0};
}

// The program takes the block for freed, so it is no leak besides.
static void report_mismatch(const struct block *block) {
    struct finding_entry finding =
        finding_about(block, FINDING_MISMATCHED_FREE, DETECTED_IN_CALL, block->address);
    finding.mismatch = MISMATCH_FAMILY;
    finding.claimed_value = FAMILY_POOL;
    finding.expected_value = label_read(block->label).family;
    block->label->marks.is_ignored = true;
    if (!has_native_thread())
        settings.on_finding(&finding);
}

void annotated_free(struct requester requester, uintptr_t address, size_t redzone) {
    lock_acquire(&pools_lock);
    struct block from_malloc = undeclared_block_at(address);
    struct pooled *pooled = from_malloc.label == NULL ? live_block_at(loose, address) : NULL;
    if (from_malloc.label != NULL)
        report_mismatch(&from_malloc);
    if (pooled != NULL)
        end_block(requester, pooled, redzone);
    lock_release(&pools_lock);
}

static bool resize(struct range old, size_t size, size_t redzone) {
    struct range body = {old.start, old.start + size};
    if (undeclared_block_at(old.start).label == NULL) {
        struct pooled *pooled = live_block_at(loose, old.start);
        if (pooled == NULL)
            return false;
        if (pooled->size != range_size(old) || size == 0 || !placement_is_possible(body, redzone)) {
            report_unknown_block(NULL, old.start);
            return false;
        }
        move_block(pooled, body);
    }
    access_allow((struct range){old.end, body.end});
    if (body.end != old.end)
        access_forbid((struct range){body.end, larger(old.end, body.end) + redzone});
    return true;
}

bool annotated_resize(struct range old, size_t size, size_t redzone) {
    lock_acquire(&pools_lock);
    bool is_resized = resize(old, size, redzone);
    lock_release(&pools_lock);
    return is_resized;
}

static void anchor_at(struct pool *pool, uintptr_t anchor) {
    uint64_t *slot = table_slot(&pools, key_of(anchor));
    if (slot != NULL)
        *slot = (uintptr_t)pool;
    pool->anchor = anchor;
}

// Where Memcheck would abort, as the anchor is in use, the pool goes on with the new options.
void annotated_pool_create(uintptr_t anchor, struct annotated_options options) {
    lock_acquire(&pools_lock);
    struct pool *pool = (struct pool *)table_value(&pools, key_of(anchor));
    if (pool == NULL)
        pool = pool_new((struct pool){.is_annotated = true});
    if (pool != NULL) {
        pool->guard = options.redzone;
        pool->is_zeroed = options.is_zeroed;
        pool->frees_nested = options.frees_nested;
        anchor_at(pool, anchor);
    }
    lock_release(&pools_lock);
}

struct pool *annotated_pool_at(uintptr_t anchor) {
    lock_acquire(&pools_lock);
    struct pool *pool = (struct pool *)table_value(&pools, key_of(anchor));
    lock_release(&pools_lock);
    return pool;
}

void annotated_pool_move(struct pool *pool, uintptr_t anchor) {
    lock_acquire(&pools_lock);
    table_clear(&pools, key_of(pool->anchor));
    anchor_at(pool, anchor);
    lock_release(&pools_lock);
}

void annotated_pool_destroy(struct requester requester, struct pool *pool) {
    lock_acquire(&pools_lock);
    while (pool->live != NULL)
        end_block(requester, pool->live, pool->guard);
    while (pool->freed != NULL) {
        pool->freed->pool = &orphans;
        pooled_relist(pool->freed, &orphans.freed);
    }
    table_clear(&pools, key_of(pool->anchor));
    pool_close(pool);
    lock_release(&pools_lock);
}

struct block annotated_pool_allocate(struct requester requester, struct pool *pool,
                                     struct range range) {
    lock_acquire(&pools_lock);
    struct block block = allocate(requester, pool, range, pool->guard);
    lock_release(&pools_lock);
    return block;
}

void annotated_pool_free(struct requester requester, struct pool *pool, uintptr_t address) {
    lock_acquire(&pools_lock);
    struct pooled *pooled = live_block_at(pool, address);
    if (pooled != NULL)
        end_block(requester, pooled, pool->guard);
    lock_release(&pools_lock);
}

static void trim_block(struct requester requester, struct pooled *pooled, struct range kept) {
    struct range body = pooled_body(pooled);
    struct range rest = range_overlap(body, kept);
    if (rest.start == body.start && rest.end == body.end && range_holds(kept, body.start))
        return;
    if (rest.start >= rest.end) {
        end_block(requester, pooled, pooled->guard);
        return;
    }
    if (pooled_is_current(pooled)) {
        access_forbid((struct range){body.start, rest.start});
        access_forbid((struct range){rest.end, body.end});
    }
    move_block(pooled, rest);
}

void annotated_pool_trim(struct requester requester, struct pool *pool, struct range kept) {
    lock_acquire(&pools_lock);
    // Trimming one block may end others, so each is taken from the head of a list.
    struct pooled *waiting = NULL;
    while (pool->live != NULL)
        pooled_relist(pool->live, &waiting);
    while (waiting != NULL) {
        struct pooled *pooled = waiting;
        pooled_relist(pooled, &pool->live);
        trim_block(requester, pooled, kept);
    }
    lock_release(&pools_lock);
}

void annotated_pool_change(struct pool *pool, uintptr_t address, struct range range) {
    lock_acquire(&pools_lock);
    struct pooled *pooled = live_block_at(pool, address);
    if (pooled != NULL)
        move_block(pooled, range);
    lock_release(&pools_lock);
}
