#include "block/diagnosis/stray_accesses.h"

#include "block/diagnosis/diagnosis.h"
#include "block/diagnosis/faults.h"
#include "block/diagnosis/forbidden.h"
#include "block/diagnosis/free_damage.h"
#include "block/lookup/lookup.h"
#include "os/shadow.h"
#include "os/system.h"

// Less than the gap between any two blocks, so that a loop which overruns each of many blocks a
// little is not taken for one long overrun.
enum { LONGEST_STRIDE = 16 };

// The addresses are inverted, or the leak scan would take them for pointers.
static THREAD_LOCAL struct {
    struct range inverted_range;
    uintptr_t inverted_block;
    struct event allocated;
} last;

// Whether nothing lies between but a stride at each end, and a live block.
static bool is_just_crossed(struct range between) {
    if (between.start > between.end || range_size(between) > LARGE_BLOCK)
        return false;
    if (range_size(between) < LONGEST_STRIDE)
        return true;
    struct range middle = {between.start + LONGEST_STRIDE / 2, between.end - LONGEST_STRIDE / 2};
    return middle.start < middle.end && shadow_first_marked(middle) == middle.end;
}

static bool continues_last(const struct block *block, struct range range) {
    struct range before = {~last.inverted_range.start, ~last.inverted_range.end};
    if (block->label == NULL || block->label->allocated.bits != last.allocated.bits)
        return false;
    return before.start >= block->address
               ? is_just_crossed((struct range){before.end, range.start})
               : is_just_crossed((struct range){range.end, before.start});
}

// The blocks of a pool may lie edge to edge, so there a loop must not skip any byte.
static bool continues_last_in_pool(const struct block *block, struct range range) {
    return block->pooled != NULL && block_state(block) == BLOCK_LIVE &&
           block->label->allocated.bits == last.allocated.bits &&
           (range.start == ~last.inverted_range.end || range.end == ~last.inverted_range.start);
}

struct block stray_access_block(struct range range) {
    bool is_forbidden = first_forbidden(range) != 0;
    uintptr_t last_block = ~last.inverted_block;
    struct block block = is_forbidden ? block_around(last_block) : heap_block_around(last_block);
    if (!(is_forbidden ? continues_last_in_pool(&block, range) : continues_last(&block, range)))
        block = block_meant_by(range);
    last.inverted_range = (struct range){~range.start, ~range.end};
    last.inverted_block = ~block.address;
    if (block.label != NULL)
        last.allocated = block.label->allocated;
    return block;
}

static void note_damage(const struct block *block, uintptr_t address) {
    if (block->label != NULL)
        label_note_reported(block->label, side_at(block, address));
}

static void note_damage_in_pool(struct pooled *pooled, void *context) {
    const struct range *range = context;
    struct block block = block_of_pooled(pooled);
    note_damage(&block, range->start);
}

void let_stray_access_through(const struct block *block, struct range range, enum access access) {
    let_call_through(block, range, access);
    // A crash on the poison that it reads is the same bug.
    if (block_state(block) == BLOCK_QUARANTINED)
        note_damage(block, range.start);
    if (access != ACCESS_WRITE)
        return;
    if (first_forbidden(range) != 0) { // neighbours may share a guard zone
        pool_map_each_in(range, note_damage_in_pool, &range);
        return;
    }
    // The bytes may be a neighbour's, or those of free memory.
    const uintptr_t ends[] = {shadow_first_marked(range), shadow_last_marked(range)};
    for (size_t index = 0; index < COUNT_OF(ends); index++) {
        struct block owner = heap_block_around(ends[index]);
        note_damage(&owner, ends[index]);
        if (owner.label == NULL)
            free_damage_explain((struct range){range.start - LARGE_BLOCK, range.end + LARGE_BLOCK});
    }
}
