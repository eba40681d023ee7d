#include "preload/dump/rows.h"

#include "leak/mark.h"
#include "preload/state/thread.h"

static unsigned class_of_reach(enum reach reach) {
    static const uint8_t classes[] = {[REACH_NONE] = LEAK_DEFINITE,
                                      [REACH_INDIRECT] = LEAK_INDIRECT,
                                      [REACH_COUNTED] = LEAK_INDIRECT,
                                      [REACH_POSSIBLE] = LEAK_POSSIBLE,
                                      [REACH_FULL] = LEAK_REACHABLE};
    return reach < COUNT_OF(classes) ? classes[reach] : LEAK_REACHABLE;
}

// The program may have protected a page that its block shares with a guard zone.
static bool pattern_is_damaged(struct range range, uintptr_t origin, uint64_t word) {
    for (uintptr_t start = range.start; start < range.end; start = align_up(start + 1, page_size)) {
        struct range part = {start, smaller(range.end, align_up(start + 1, page_size))};
        if (memory_is_readable(start) && pattern_damage(part, origin, word).end != 0)
            return true;
    }
    return false;
}

static bool zone_is_damaged(uintptr_t start, uintptr_t end) {
    return pattern_is_damaged((struct range){start, end}, 0, GUARD_WORD);
}

static unsigned zones_damage(const struct block *block, struct range zones) {
    return (zone_is_damaged(zones.start, block->address) ? DAMAGE_FRONT : 0U) |
           (zone_is_damaged(block_end(block), zones.end) ? DAMAGE_REAR : 0U);
}

static unsigned chunk_damage(const struct block *block, struct range chunk,
                             union block_status status) {
    if (!ends_can_be_read(chunk))
        return 0;
    bool is_readable = !may_be_protected(block) && can_be_read(chunk);
    if (status.state == BLOCK_LIVE && is_readable && live_chunk_holds(chunk, block->size))
        return 0;
    unsigned tags = chunk_header_holds(chunk) && chunk_footer_holds(chunk) ? 0 : DAMAGE_TAGS;
    if (status.state == BLOCK_LIVE)
        return tags |
               zones_damage(block, (struct range){chunk.start + TAG_SIZE, chunk.end - TAG_SIZE});
    bool is_poisoned = status.state == BLOCK_QUARANTINED && is_readable;
    return is_poisoned && !poisoned_chunk_holds(chunk, poison_word(block->label))
               ? tags | DAMAGE_POISON
               : tags;
}

// For a freed block whose use was reported. That may have been a mere read, on a guard page or with
// --exact. A read opens the page, and only the poison shows a write that follows.
static bool was_written_after_free(const struct block *block) {
    if (block->slot == NULL)
        return !settings.has_shadow;
    struct range bytes = range_overlap(slot_block(block->slot), block->slot->region->range);
    return block->slot->has_stale_write ||
           pattern_is_damaged(bytes, block->address, poison_word(block->label));
}

static unsigned reported_damage(const struct block *block, union block_status status) {
    bool is_poison_damaged = (status.reported & SIDE_FREED) != 0 && was_written_after_free(block);
    return ((status.reported & SIDE_FRONT) != 0 ? DAMAGE_FRONT : 0U) |
           ((status.reported & SIDE_REAR) != 0 ? DAMAGE_REAR : 0U) |
           (is_poison_damaged ? DAMAGE_POISON : 0U);
}

static uint64_t known_thread(uint16_t thread) {
    return thread != UNKNOWN_THREAD ? thread : 0;
}

static struct chunk_row row_with_history(const struct block *block, struct range chunk,
                                         union chunk_traits traits) {
    const struct label *label = block->label;
    union block_status status = label_read(label);
    traits.family = status.family;
    traits.alignment = status.alignment;
    struct chunk_row row = {{[FIELD_TRAITS] = traits.bits,
                             [FIELD_START] = chunk.start,
                             [FIELD_LENGTH] = range_size(chunk),
                             [FIELD_FRONT] = block->address - chunk.start,
                             [FIELD_SIZE] = block->size,
                             [FIELD_SITE] = label->allocated.site,
                             [FIELD_SEQUENCE] = label->allocated.sequence,
                             [FIELD_THREAD] = known_thread(label->allocating_thread)}};
    if (status.state != BLOCK_LIVE && status.state != BLOCK_FREEING) {
        row.fields[FIELD_FREED_SITE] = label->freed.site;
        row.fields[FIELD_FREED_SEQUENCE] = label->freed.sequence;
        row.fields[FIELD_FREED_THREAD] = known_thread(label->freeing_thread);
    }
    return row;
}

struct chunk_row row_of_block(const struct block *block) {
    union block_status status = label_read(block->label);
    union chunk_traits traits = {.state = STATE_QUARANTINED};
    if (status.state == BLOCK_LIVE)
        traits = (union chunk_traits){.state = STATE_LIVE,
                                      .leak_class = class_of_reach(block->label->marks.reach) & 3,
                                      .is_inherited = block_is_inherited(block)};
    struct range chunk;
    unsigned damage = reported_damage(block, status);
    if (block->pooled != NULL) {
        chunk = pooled_extent(block->pooled);
        traits.placement = IN_POOL;
    } else if (block->slot != NULL) {
        chunk = slot_pages(block->slot);
        traits.placement = block->slot->is_guarded ? ON_GUARDED_PAGES : ON_OPEN_PAGES;
        damage |= status.state == BLOCK_LIVE ? zones_damage(block, chunk) : 0;
    } else {
        chunk = chunk_of(block);
        damage |= chunk_damage(block, chunk, status);
    }
    traits.damage = damage & 15;
    return row_with_history(block, chunk, traits);
}

// The program may have kept pages from a child, with the free chunks that lie on them.
static bool are_tags_gone(struct range gap) {
    if (!ends_can_be_read((struct range){gap.start, smaller(gap.start + SMALLEST_LISTED, gap.end)}))
        return true;
    size_t size = tag_read(gap.start).size;
    return size != 0 && size <= range_size(gap) && !careful_touch(gap.start + size - TAG_SIZE);
}

static struct chunk_row row_without_history(struct range chunk, union chunk_traits traits) {
    return (struct chunk_row){{[FIELD_TRAITS] = traits.bits,
                               [FIELD_START] = chunk.start,
                               [FIELD_LENGTH] = range_size(chunk)}};
}

struct chunk_row row_of_vacancy(struct segment *segment, struct range gap) {
    if (are_tags_gone(gap))
        return row_without_history(gap, (union chunk_traits){.state = STATE_UNKNOWN});
    struct tag tag = tag_read(gap.start);
    union chunk_traits traits = {.state = tag.state == CHUNK_FREE ? STATE_FREE : STATE_CACHED};
    if (tag.size == 0 || tag.size > range_size(gap) ||
        !tag_is(gap.start + tag.size - TAG_SIZE, tag.size, tag.state)) {
        tag.size = range_size(gap);
        traits = (union chunk_traits){.state = STATE_UNKNOWN, .damage = DAMAGE_TAGS};
    }
    size_t index = label_index(segment, gap.start);
    union block_status status = label_read(&segment_labels(segment)[index]);
    struct block former = block_of_label(segment, index, status);
    struct range chunk = {gap.start, gap.start + tag.size};
    if (status.state == BLOCK_RECYCLED && former.address == chunk.start + settings.front &&
        block_end(&former) <= chunk.end)
        return row_with_history(&former, chunk, traits);
    return row_without_history(chunk, traits);
}
