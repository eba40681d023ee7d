#include "block/pools/access.h"

#include "block/lookup/pool_lookup.h"
#include "block/pools/stacks.h"
#include "os/shadow.h"

// Shadow memory for more would cost too much, where a program forbids a vast reservation.
#define LONGEST_MARK (256 * MIB)

static struct range part_in_live_block(struct range range) {
    struct block block = heap_block_around(range.start);
    if (block_state(&block) != BLOCK_LIVE)
        return (struct range){0, 0};
    return range_overlap(range, (struct range){block.address, block_end(&block)});
}

static struct range part_in_own_memory(struct range range) {
    uintptr_t end = range.start;
    while (end < range.end && memory_is_programs(end))
        end = align_up(end + 1, GRANULE);
    range.end = smaller(range.end, end);
    bool can_be_marked = range.start < range.end && ends_can_be_read(range) &&
                         shadow_make_writable(range) && memory_note_pooled(range);
    return can_be_marked ? range : (struct range){0, 0};
}

struct range access_markable_part(struct range range) {
    if (!settings.has_shadow || range.start >= range.end)
        return (struct range){0, 0};
    range.end = range.start + smaller(range_size(range), LONGEST_MARK);
    if (stacks_may_meet(range))
        return (struct range){0, 0};
    pools_exist = true; // before any granule says so
    range = is_heap_address(range.start) ? part_in_live_block(range) : part_in_own_memory(range);
    return range.start < range.end ? range : (struct range){0, 0};
}

void access_forbid(struct range range) {
    shadow_mark(access_markable_part(range));
}

void access_allow(struct range range) {
    if (settings.has_shadow)
        shadow_unmark(range);
}

void access_forget(struct range range) {
    if (!settings.has_shadow)
        return;
    if (is_heap_address(range.start)) {
        shadow_unmark(part_in_live_block(range));
        return;
    }
    for (uintptr_t start = shadow_next_writable(range.start, range.end), end = 0; start < range.end;
         start = shadow_next_writable(end, range.end)) {
        end = smaller(align_up(start + 1, GRANULE), range.end);
        if (memory_owner(start) == OWNER_POOLED)
            shadow_unmark((struct range){start, end});
    }
}

void access_allow_forbidden(struct range range) {
    uintptr_t first = settings.has_shadow ? shadow_first_marked(range) : range.end;
    if (first != range.end)
        access_forget((struct range){first, shadow_last_marked(range) + 1});
}
