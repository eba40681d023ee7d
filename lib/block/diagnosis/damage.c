#include "block/diagnosis/damage.h"

#include "block/diagnosis/diagnosis.h"
#include "block/diagnosis/free_damage.h"
#include "block/diagnosis/pool_damage.h"
#include "block/diagnosis/wiped_pages.h"
#include "block/lookup/changed_blocks.h"

static struct lock lock;

static struct range join(struct range first, struct range second) {
    if (first.end == 0 || second.end == 0)
        return first.end != 0 ? first : second;
    return (struct range){first.start, second.end};
}

// The program may have protected or unmapped pages, or kept them from a child.
static struct range readable_damage(struct range range, const struct block *block, uint64_t word) {
    struct range damage = {0, 0};
    for (uintptr_t start = range.start; start < range.end; start = align_up(start + 1, page_size)) {
        struct range part = {start, smaller(range.end, align_up(start + 1, page_size))};
        if (!(may_be_protected(block) ? memory_is_readable(start) : careful_touch(start)) ||
            is_wiped(part))
            continue;
        // Giving its last page back to the system zeroes the zone that shares it.
        if (!may_be_protected(block) || start % page_size == 0 ||
            pattern_damage(part, 0, 0).end != 0)
            damage = join(damage, pattern_damage(part, block->address, word));
    }
    return damage;
}

static struct range tag_damage(uintptr_t where, struct range chunk) {
    struct range tag = {where, where + TAG_SIZE};
    if (is_wiped(tag))
        return (struct range){0, 0};
    return pattern_damage(tag, where, tag_word(where, range_size(chunk), CHUNK_USED));
}

static struct range front_damage(const struct block *block) {
    if (block->slot != NULL)
        return readable_damage((struct range){slot_pages(block->slot).start, block->address}, block,
                               GUARD_WORD);
    struct range chunk = chunk_of(block);
    struct range zone = {chunk.start + TAG_SIZE, block->address};
    return join(tag_damage(chunk.start, chunk), readable_damage(zone, block, GUARD_WORD));
}

// A guard page that a read has opened stays zero until it is written.
static struct range slot_rear_damage(const struct block *block) {
    uintptr_t end = slot_pages(block->slot).end;
    struct range damage = readable_damage((struct range){block_end(block), end}, block, GUARD_WORD);
    if (block->slot->was_forced_open && memory_is_readable(end))
        damage = join(damage, pattern_damage((struct range){end, end + page_size / 2}, 0, 0));
    return damage;
}

// Of a freed block this is the poison too.
static struct range rear_damage(const struct block *block) {
    if (block->slot != NULL)
        return slot_rear_damage(block);
    struct range chunk = chunk_of(block);
    bool poisoned = block_is_quarantined(block);
    struct range rest = {poisoned ? block->address : block_end(block), chunk.end - TAG_SIZE};
    return join(readable_damage(rest, block, poisoned ? poison_word(block->label) : GUARD_WORD),
                tag_damage(rest.end, chunk));
}

static void report_own_damage(const struct block *block, enum detection detection) {
    union block_status status = label_read(block->label);
    uint64_t sequence = block->label->allocated.sequence;
    struct range front = front_damage(block);
    struct range rear = rear_damage(block);
    // A thread that could not be stopped may have been freeing it meanwhile.
    if (label_read(block->label).bits != status.bits ||
        block->label->allocated.sequence != sequence)
        return;
    if (block_is_quarantined(block)) {
        diagnose_damage(block, SIDE_FREED, join(front, rear), detection);
    } else {
        diagnose_damage(block, SIDE_FRONT, front, detection);
        diagnose_damage(block, SIDE_REAR, rear, detection);
    }
}

static void mend_tags(const struct block *block) {
    struct range chunk = chunk_of(block);
    if (!chunk_header_holds(chunk) || !chunk_footer_holds(chunk))
        tags_write(chunk.start, range_size(chunk), CHUNK_USED);
}

static void mend(const struct block *block) {
    struct range chunk = chunk_of(block);
    mend_tags(block);
    if (!can_be_read(chunk))
        return;
    chunk_guard_front(chunk.start);
    if (block_is_quarantined(block))
        chunk_poison(chunk, poison_word(block->label));
    else
        zone_write(block_end(block), chunk.end - TAG_SIZE);
}

static struct block neighbour(uintptr_t chunk, int direction) {
    return segment_neighbour(segment_around(chunk), chunk, direction, BLOCK_LIVE);
}

static bool is_broken_towards(const struct block *block, int direction) {
    if (block->label == NULL)
        return false;
    struct range chunk = chunk_of(block);
    return ends_can_be_read(chunk) &&
           !(direction < 0 ? chunk_header_holds(chunk) : chunk_footer_holds(chunk));
}

// The last block that the damage reaches in one direction.
static struct block end_of_run(struct block block, int direction) {
    while (is_broken_towards(&block, direction)) {
        struct block next = neighbour(chunk_of(&block).start, direction);
        if (!is_broken_towards(&next, -direction))
            break;
        block = next;
    }
    return block;
}

// Whether the damage is an underrun of `last`. If it could also be an overrun of `first`, it is
// called that, since overruns are more common.
static bool runs_backwards(const struct block *first, const struct block *last) {
    bool could_be_underrun = !block_is_quarantined(last) && !is_guard_byte(last->address - 1);
    bool could_be_overrun = !block_is_quarantined(first) && !is_guard_byte(block_end(first));
    return (label_read(last->label).reported & SIDE_FRONT) != 0 ||
           (could_be_underrun && !could_be_overrun &&
            (label_read(first->label).reported & SIDE_FREED) == 0);
}

// How far damage may go from the block at one end of a run: past a broken tag, to the next block.
static uintptr_t edge_of_damage(const struct block *block, int direction) {
    struct range chunk = chunk_of(block);
    if (!is_broken_towards(block, direction))
        return block->address;
    struct block next = neighbour(chunk.start, direction);
    if (direction < 0)
        return next.label != NULL ? chunk_of(&next).end : chunk.start - LARGE_BLOCK;
    return next.label != NULL ? chunk_of(&next).start : chunk.end + LARGE_BLOCK;
}

static void examine_chunk(const struct block *block, enum detection detection) {
    struct block first = end_of_run(*block, -1);
    struct block last = end_of_run(*block, +1);
    struct block culprit = runs_backwards(&first, &last) ? last : first;
    struct range reach = {edge_of_damage(&first, -1), edge_of_damage(&last, +1)};
    if (reach.start != reach.end)
        free_damage_explain(reach);
    report_own_damage(&culprit, detection);
    mend_tags(&culprit);
    for (struct block victim = first; victim.label != NULL && victim.address <= last.address;
         victim = neighbour(chunk_of(&victim).start, +1)) {
        if (victim.label != culprit.label)
            mend(&victim);
    }
}

// Whether a write has run past the end of the slot's pages. Without a guard page, the last word of
// the guard zone shows that.
static bool has_spilled(const struct slot *slot) {
    enum block_state state = label_read(&slot->label).state;
    if (slot->spills || slot->is_guarded || state < BLOCK_LIVE || state == BLOCK_QUARANTINED)
        return slot->spills;
    uint64_t last = careful_load(slot_pages(slot).end - sizeof last);
    return last != GUARD_WORD && last != 0;
}

// Whether the block's damage came from an overrun of the slot below, which gets the finding.
static bool is_victim(const struct block *block) {
    struct slot *slot = block->slot;
    if (slot->spills && slot->is_guarded && (label_read(block->label).reported & SIDE_REAR) == 0)
        return true;
    uintptr_t start = slot_pages(slot).start;
    if (block->address - start >= sizeof(any_word) && careful_load(start) == GUARD_WORD)
        return false;
    uintptr_t below = slot_room(slot).start - page_size - 1;
    struct region *region = region_of_owner(memory_owner(below));
    return region != NULL && slot_around(region, below) != slot &&
           has_spilled(slot_around(region, below));
}

static void examine_slot(const struct block *block, enum detection detection) {
    if (block_is_quarantined(block))
        return;
    if (!is_victim(block))
        report_own_damage(block, detection);
    // Freeing the block closes its pages, and the slot above may be examined after that.
    block->slot->spills = has_spilled(block->slot);
}

void damage_examine(const struct block *block, enum detection detection) {
    if (block->pooled != NULL) {
        pool_damage_examine(block, detection);
        return;
    }
    if (block->slot != NULL) {
        examine_slot(block, detection);
        return;
    }
    lock_acquire(&lock);
    examine_chunk(block, detection);
    lock_release(&lock);
}

void damage_examine_vacant(struct range chunk) {
    for (int direction = -1; direction <= 1; direction += 2) {
        struct block block = neighbour(chunk.start, direction);
        if (is_broken_towards(&block, -direction))
            damage_examine(&block, DETECTED_ON_RECYCLING);
    }
    free_damage_note(chunk.start);
    tags_write(chunk.start, range_size(chunk), CHUNK_USED);
}

static void examine_if_settled(const struct block *block, void *context) {
    enum detection detection = *(const enum detection *)context;
    if (block_state(block) == BLOCK_FREEING)
        return;
    if (block->slot != NULL || block->pooled != NULL) {
        damage_examine(block, detection);
        return;
    }
    struct range chunk = chunk_of(block);
    if (!ends_can_be_read(chunk))
        return;
    if (may_be_protected(block) || !can_be_read(chunk) ||
        !(block_is_quarantined(block) ? poisoned_chunk_holds(chunk, poison_word(block->label))
                                      : live_chunk_holds(chunk, block->size)))
        examine_chunk(block, detection);
}

void damage_examine_all(enum detection detection) {
    blocks_each(examine_if_settled, &detection);
}

void damage_examine_changed(enum detection detection) {
    changed_blocks_each(examine_if_settled, &detection);
}

void damage_each_lock(lock_action *action) {
    action(&lock);
    free_damage_each_lock(action);
    wiped_pages_each_lock(action);
}
