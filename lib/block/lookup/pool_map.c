#include "block/lookup/pool_map.h"

#include "os/memory.h"

// Each grid's cells are eight times those of the last.
enum { FINEST_CELL_BITS = 8, GRID_STEP = 3, BUCKET_BITS = 20, LONGEST_CHAIN = 1 << 16 };

bool pools_exist;
bool plain_pools_exist;
bool (*any_thread_ran_natively)(void);

static struct pooled *_Atomic *buckets;
static _Atomic uint32_t grids_in_use;
static size_t lowest_bucket = SIZE_MAX, highest_bucket;

static unsigned cell_bits(unsigned grid) {
    return FINEST_CELL_BITS + GRID_STEP * grid;
}

static unsigned grid_of(struct range extent) {
    unsigned grid = 0;
    while ((range_size(extent) - 1) >> cell_bits(grid) != 0)
        grid++;
    return grid;
}

// Neighbouring cells get neighbouring buckets, so that a small pool touches little of the table.
static size_t bucket_of(unsigned grid, uintptr_t cell) {
    return (cell + scramble((cell >> BUCKET_BITS << 4) + grid) / UINT32_MAX) % (1 << BUCKET_BITS);
}

static size_t bucket_of_block(const struct pooled *pooled) {
    struct range extent = pooled_extent(pooled);
    return bucket_of(grid_of(extent), extent.start >> cell_bits(grid_of(extent)));
}

bool pool_map_add(struct pooled *pooled) {
    pools_exist = true; // before any granule says so
    plain_pools_exist |= !pooled->pool->is_annotated;
    if (buckets == NULL)
        buckets = memory_map_internal(sizeof *buckets << BUCKET_BITS);
    if (buckets == NULL || !memory_note_pooled(pooled_extent(pooled)))
        return false;
    size_t bucket = bucket_of_block(pooled);
    lowest_bucket = smaller(lowest_bucket, bucket);
    highest_bucket = larger(highest_bucket, bucket);
    pooled->same_hash = buckets[bucket];
    buckets[bucket] = pooled;
    grids_in_use |= 1U << grid_of(pooled_extent(pooled));
    return true;
}

void pool_map_remove(const struct pooled *pooled) {
    struct pooled **link = (struct pooled **)&buckets[bucket_of_block(pooled)];
    while (*link != pooled)
        link = &(*link)->same_hash;
    __atomic_store_n(link, pooled->same_hash, __ATOMIC_RELEASE);
}

static void visit_cell(unsigned grid, uintptr_t cell, struct range range, pooled_visitor *visit,
                       void *context) {
    struct pooled *next = buckets[bucket_of(grid, cell)];
    // Without the lock another thread may change the chain, even into a loop.
    for (size_t steps = 0; next != NULL && steps < LONGEST_CHAIN; steps++) {
        struct pooled *pooled = next;
        // The state is read first, because a new block gets it last.
        bool is_declared = label_read(&pooled->label).state != BLOCK_NONE;
        struct range extent = pooled_extent(pooled);
        next = __atomic_load_n(&pooled->same_hash, __ATOMIC_ACQUIRE);
        if (is_declared && extent.start < range.end && extent.end > range.start &&
            extent.start >> cell_bits(grid) == cell && grid_of(extent) == grid)
            visit(pooled, context);
    }
}

void pool_map_each_in(struct range range, pooled_visitor *visit, void *context) {
    for (uint32_t grids = grids_in_use; grids != 0; grids &= grids - 1) {
        unsigned grid = (unsigned)__builtin_ctz(grids);
        unsigned bits = cell_bits(grid);
        for (uintptr_t cell = larger(range.start >> bits, 1) - 1; cell <= (range.end - 1) >> bits;
             cell++)
            visit_cell(grid, cell, range, visit, context);
    }
}

void pool_map_each(pooled_visitor *visit, void *context) {
    for (size_t bucket = lowest_bucket; bucket <= highest_bucket; bucket++) {
        for (struct pooled *pooled = buckets[bucket]; pooled != NULL; pooled = pooled->same_hash)
            visit(pooled, context);
    }
}
