#include "block/lookup/pool_lookup.h"

#include "os/shadow.h"

bool pooled_is_current(const struct pooled *pooled) {
    if (pooled->is_given_up)
        return false;
    struct block container = heap_block_around(pooled->address);
    bool has_same_holder =
        container.label == NULL
            ? pooled->container.sequence == 0 && memory_is_programs(pooled->address)
            : block_state(&container) == BLOCK_LIVE &&
                  container.label->allocated.bits == pooled->container.bits;
    // The program may have unmapped the memory by a raw system call.
    return has_same_holder && ends_can_be_read(pooled_extent(pooled));
}

struct enclosure {
    uintptr_t address;
    const struct pooled *inner;
    struct block best;
};

static void consider_pooled(struct pooled *pooled, void *context) {
    struct enclosure *search = context;
    if ((search->inner != NULL && pooled->depth >= search->inner->depth) ||
        !pooled_is_current(pooled))
        return;
    const struct pooled *best = search->best.pooled;
    if (best == NULL || pooled->depth > best->depth)
        search->best = block_of_pooled(pooled);
    else if (pooled->depth == best->depth)
        search->best = nearer_block(search->best, block_of_pooled(pooled), search->address);
}

struct block enclosing_block(uintptr_t address, const struct pooled *inner) {
    struct enclosure search = {.address = address, .inner = inner};
    if (may_be_in_block(address))
        pool_map_each_in((struct range){address, address + 1}, consider_pooled, &search);
    return search.best.label != NULL ? search.best : heap_block_around(address);
}

// Annotated blocks do not count: a call may run from one into the next, if nothing is marked.
// The pool keeps its free list in the first bytes of freed blocks, so those stay accessible.
static size_t room_in_block(uintptr_t address, uintptr_t owner) {
    struct block block = plain_pools_exist ? enclosing_block(address, NULL) : (struct block){0};
    while (block_is_annotated(&block))
        block = enclosing_block(address, block.pooled);
    if (block.pooled == NULL)
        return owner == OWNER_POOLED ? SIZE_MAX : heap_room_at(address, owner);
    bool is_live = block_state(&block) == BLOCK_LIVE;
    uintptr_t end = is_live ? block_end(&block) : pooled_poison(block.pooled).start;
    return address >= block.address && address < end ? end - address : 0;
}

size_t room_among_pools(uintptr_t address, uintptr_t owner, size_t reach) {
    size_t room = room_in_block(address, owner);
    if (!settings.has_shadow)
        return room;
    struct range range = {address, address + smaller(smaller(room, reach), ADDRESS_MASK)};
    uintptr_t marked = shadow_first_marked(range);
    return marked != range.end ? marked - address : room;
}

struct visit {
    block_visitor *visit;
    void *context;
};

static void visit_pooled(struct pooled *pooled, void *context) {
    const struct visit *visit = context;
    struct block block = block_of_pooled(pooled);
    if (pooled_is_current(pooled))
        visit->visit(&block, visit->context);
}

void pool_blocks_each(block_visitor *visit, void *context) {
    pool_map_each(visit_pooled, &(struct visit){visit, context});
}
