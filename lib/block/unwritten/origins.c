#include "block/unwritten/origins.h"

#include "block/lookup/lookup.h"

#include <stdatomic.h>

enum { COPY_BITS = 12 };

struct copy {
    _Atomic uint64_t version; // odd while a thread is changing it
    struct event holder;      // the allocation of the block that was copied to
    struct range to;
    struct origin origin; // of the first byte
};

// Not in our own data, where the leak scan would find the addresses.
static struct copy *copies;

bool origins_start(void) {
    copies = memory_map_internal(sizeof *copies << COPY_BITS);
    return copies != NULL;
}

static struct copy *copy_into(const struct block *block) {
    return &copies[scramble(block->address) >> (64 - COPY_BITS)];
}

struct origin origin_of(uintptr_t address) {
    struct block block = block_around(address);
    if (block.label == NULL)
        return (struct origin){.address = address};
    const struct copy *copy = copy_into(&block);
    uint64_t version = copy->version;
    struct origin origin = copy->origin;
    origin.address += address - copy->to.start;
    bool applies = copy->holder.bits == block.label->allocated.bits &&
                   range_holds(copy->to, address) && range_holds(origin.block, origin.address);
    atomic_thread_fence(memory_order_acquire);
    if (applies && version % 2 == 0 && version == copy->version)
        return origin;
    return (struct origin){
        address, {block.address, block_end(&block)}, label_allocation(block.label)};
}

// A structure is copied by several stores, in either direction.
static bool is_same_move(const struct copy *copy, const struct block *holder, struct range to,
                         const struct origin *origin) {
    return copy->holder.bits == holder->label->allocated.bits &&
           copy->origin.block.start == origin->block.start &&
           copy->origin.address - copy->to.start == origin->address - to.start;
}

void origins_note_copy(struct range to, uintptr_t from) {
    struct block holder = block_around(to.start);
    if (holder.label == NULL)
        return;
    struct origin origin = origin_of(from);
    struct copy *copy = copy_into(&holder);
    uint64_t version = copy->version;
    if (version % 2 != 0 || !atomic_compare_exchange_strong(&copy->version, &version, version + 1))
        return;
    if (is_same_move(copy, &holder, to, &origin)) {
        origin.address = smaller(origin.address, copy->origin.address);
        to = (struct range){smaller(to.start, copy->to.start), larger(to.end, copy->to.end)};
    }
    copy->holder = holder.label->allocated;
    copy->to = to;
    copy->origin = origin;
    atomic_store_explicit(&copy->version, version + 2, memory_order_release);
}
