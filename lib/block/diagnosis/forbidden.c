#include "block/diagnosis/forbidden.h"

#include "block/lookup/lookup.h"
#include "os/shadow.h"

// How far from a declared block a stray access is still taken for its overrun or underrun.
enum { NEIGHBOURHOOD = 16 };

uintptr_t first_forbidden(struct range range) {
    if (LIKELY(!pools_exist) || !settings.has_shadow)
        return 0;
    uintptr_t marked = shadow_first_marked(range);
    if (marked == range.end)
        return 0;
    uintptr_t owner = memory_owner(marked);
    return owner == OWNER_POOLED || (owner > OWNER_POOLED && heap_room_at(marked, owner) != 0)
               ? marked
               : 0;
}

struct search {
    uintptr_t address;
    struct block nearest;
};

static void consider(struct pooled *pooled, void *context) {
    struct search *search = context;
    if (pooled_is_live(pooled) && !range_holds(pooled_body(pooled), search->address) &&
        pooled_is_current(pooled))
        search->nearest = nearer_block(search->nearest, block_of_pooled(pooled), search->address);
}

struct block block_meant_by_forbidden(struct range range, uintptr_t forbidden) {
    struct block first = block_around(range.start);
    if (first.pooled != NULL && block_state(&first) == BLOCK_LIVE && range.start < forbidden &&
        block_end(&first) == forbidden)
        return first;
    struct block around = block_around(forbidden);
    bool is_in_body = around.pooled != NULL && range_holds(pooled_body(around.pooled), forbidden);
    if (is_in_body && block_state(&around) != BLOCK_LIVE)
        return around;
    struct search search = {.address = forbidden};
    pool_map_each_in((struct range){forbidden - NEIGHBOURHOOD, forbidden + NEIGHBOURHOOD}, consider,
                     &search);
    bool is_nearer = search.nearest.label != NULL &&
                     (!is_in_body || search.nearest.pooled->depth > around.pooled->depth);
    return is_nearer ? search.nearest : around;
}
