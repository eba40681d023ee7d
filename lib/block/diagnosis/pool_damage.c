#include "block/diagnosis/pool_damage.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"

// Whether the block on the other side of a shared guard zone has damaged it from its own edge.
static bool comes_from_neighbour(const struct pooled *pooled, enum side side) {
    struct range extent = pooled_extent(pooled);
    struct block other = enclosing_block(side == SIDE_FRONT ? extent.start - 1 : extent.end, NULL);
    if (other.pooled == NULL || other.pooled->pool != pooled->pool ||
        block_state(&other) != BLOCK_LIVE)
        return false;
    if (side == SIDE_FRONT)
        return !is_guard_byte(block_end(&other));
    return is_guard_byte(pooled->address + pooled->size) && !is_guard_byte(other.address - 1);
}

static void examine_zone(const struct block *block, enum side side, struct range zone,
                         enum detection detection) {
    struct range damage = pattern_damage(zone, 0, GUARD_WORD);
    if (damage.end == 0 || comes_from_neighbour(block->pooled, side))
        return;
    diagnose_damage(block, side, damage, detection);
    // Repair the zone, or a neighbour that shares it would be blamed once this block is gone.
    if (detection == DETECTED_ON_FREE)
        pattern_write(damage, 0, GUARD_WORD);
}

void pool_damage_examine(const struct block *block, enum detection detection) {
    const struct pooled *pooled = block->pooled;
    struct range front = {block->address - pooled->guard, block->address};
    struct range rear = {block_end(block), block_end(block) + pooled->guard};
    struct range poison = pooled_poison(pooled);
    if (pooled->pool->is_annotated)
        return;
    if (!block_is_quarantined(block) && can_be_read(front) && can_be_read(rear)) {
        examine_zone(block, SIDE_FRONT, front, detection);
        examine_zone(block, SIDE_REAR, rear, detection);
    } else if (block_is_quarantined(block) && pooled->pool->poisons && can_be_read(poison)) {
        diagnose_damage(block, SIDE_FREED,
                        pattern_damage(poison, block->address, poison_word(block->label)),
                        detection);
    }
}
