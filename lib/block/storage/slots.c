#include "block/storage/slots.h"

#include "block/storage/vacant_slots.h"
#include "os/guard_pages.h"
#include "os/shadow.h"
#include "os/system.h"

#include <sys/resource.h>

// A freed slot costs address space but no memory, so its quarantine is this many times longer.
// A slot counts for between LEAST_COST and HIGHEST_COST bytes, so that the quarantine holds neither
// too many small slots nor too few huge ones.
enum { GENEROSITY = 64 };
#define LEAST_COST (64 * KIB)
#define HIGHEST_COST (8 * MIB)

struct queue {
    struct slot *oldest;
    struct slot *newest;
    size_t cost;
};

static struct lock lock;
static struct queue small_queues[2], large_queues[2]; // by whether the block is cold
static _Atomic bool address_space_is_short;
static _Atomic bool ran_out, were_opened;
static _Atomic size_t guarded_count, small_count, small_bytes, large_count, large_bytes;

static void count_bytes(const struct slot *slot, size_t change) {
    *(slot->region->is_shared ? &small_bytes : &large_bytes) += change;
}

static uintptr_t place(const struct slot_request *request, struct range room, size_t margin) {
    uintptr_t lowest = room.start + margin;
    if (request->same_pages != 0)
        return align_up(lowest, page_size) + request->same_pages % page_size;
    if (request->placement != GUARD_AFTER || request->alignment > page_size)
        return align_up(lowest, request->alignment);
    return align_down(align_up(lowest + request->size, page_size) - request->size,
                      request->alignment);
}

// After slots_open_region(), the next reader of the whole region must again fault at its edge.
static bool close_again(struct slot *slot) {
    struct region *region = slot->region;
    if (region->was_opened) {
        region->was_opened = false;
        guard_pages_install((struct range){region->range.start, region->range.start + page_size},
                            region->range);
    }
    struct range room = slot_room(slot);
    return guard_pages_install((struct range){room.start - page_size, room.end + page_size},
                               region->range);
}

// A guard page that it shares may be open for a neighbour's reported call, such as a strdup that
// is allocating this very slot.
static bool close_for_reuse(struct slot *slot) {
    return were_opened ? close_again(slot)
                       : guard_pages_install(slot_room(slot), slot->region->range);
}

static struct slot *acquire_small(const struct slot_request *request) {
    struct slot *slot = vacant_slot_take_small(request->size);
    if (slot == NULL)
        return NULL;
    label_set_state(&slot->label, BLOCK_NONE);
    slot->address = place(request, slot_room(slot), 0);
    slot->size = request->size;
    slot->is_guarded = true;
    slot->spills = slot->has_stale_write = false;
    // A slot that cannot be closed is neither guarded nor zero, and is never used again.
    if (slot->was_forced_open && !close_for_reuse(slot))
        return NULL;
    bool is_open = slot->was_opened_ahead && !slot->was_forced_open;
    slot->was_forced_open = slot->was_opened_ahead = false;
    if (!is_open && !guard_pages_open_for_use(slot_pages(slot))) {
        vacant_slot_put(slot);
        return NULL;
    }
    if (settings.has_shadow)
        shadow_unmark(slot_block(slot));
    small_count++;
    return slot;
}

static struct slot *large_slot_for(struct range range, bool without_locks) {
    struct slot *slot = without_locks ? NULL : vacant_slot_take_large();
    struct region *region =
        slot != NULL ? slot->region : memory_permanent(sizeof *region + sizeof *slot);
    if (region == NULL)
        return NULL;
    *region = (struct region){range, range_size(range) - page_size, 1, .is_shared = false};
    region->slots[0] = (struct slot){.region = region};
    return &region->slots[0];
}

// Closing pages is far quicker than marking them, and a fault marks the one that it opens. Returns
// the part of the mapping that is left to mark.
static struct range close_far_pages(const struct slot *slot, struct range mapping) {
    enum { MARKED_PAGES = 4 };
    struct range pages = slot_pages(slot);
    struct range near =
        range_overlap(mapping, (struct range){pages.start - MARKED_PAGES * page_size,
                                              pages.end + MARKED_PAGES * page_size});
    bool is_closed = slot->is_guarded ||
                     (guard_pages_are_cheap() &&
                      guard_pages_install((struct range){mapping.start, near.start}, mapping) &&
                      guard_pages_install((struct range){near.end, mapping.end}, mapping));
    return is_closed && shadow_make_writable(mapping) ? near : mapping;
}

// Closes or marks what a large block leaves of its mapping.
static bool surround(const struct slot *slot, struct range mapping) {
    struct range pages = slot_pages(slot);
    if (slot->is_guarded &&
        !(guard_pages_install((struct range){mapping.start, pages.start}, mapping) &&
          guard_pages_install((struct range){pages.end, mapping.end}, mapping)))
        return false;
    return !settings.has_shadow || mark_mapping(close_far_pages(slot, mapping), slot_block(slot));
}

// The mapping's second granule starts a huge page.
static uintptr_t map_before_huge_page(size_t size) {
    uintptr_t spacious = memory_map(size + HUGE_PAGE, OWNER_INTERNAL);
    if (spacious == 0)
        return 0;
    uintptr_t start = align_up(spacious + GRANULE, HUGE_PAGE) - GRANULE;
    memory_unmap((struct range){spacious, start});
    memory_unmap((struct range){start + size, spacious + size + HUGE_PAGE});
    return start;
}

static struct slot *acquire_large(const struct slot_request *request, bool guarded) {
    size_t lead = request->starts_huge_page ? GRANULE - page_size : 0;
    size_t margin = lead + (guarded ? 0 : settings.guard);
    size_t size = align_up(lead + request->size + request->growth + request->alignment +
                               2 * (settings.guard + 2 * page_size),
                           GRANULE);
    uintptr_t start = lead != 0 ? map_before_huge_page(size) : memory_map(size, OWNER_INTERNAL);
    struct range range = {start, start + size};
    struct slot *slot = start != 0 ? large_slot_for(range, request->without_locks) : NULL;
    if (slot == NULL) {
        if (start != 0)
            memory_unmap(range);
        return NULL;
    }
    slot->address = place(request, slot_room(slot), margin);
    slot->size = request->size;
    slot->is_guarded = guarded;
    if (!surround(slot, range)) {
        memory_unmap(range);
        if (!request->without_locks)
            vacant_slot_put(slot);
        return NULL;
    }
    // Before the guard zone is written, which would take a small page.
    if (request->starts_huge_page)
        memory_prefer_huge_pages(slot_pages(slot));
    memory_set_owner(range, (uintptr_t)slot->region + OWNER_IS_REGION);
    large_count++;
    return slot;
}

struct slot *slot_acquire(const struct slot_request *request) {
    bool wants_guard_page = request->placement != UNGUARDED;
    bool guarded = wants_guard_page && guarded_count < guard_pages_open_limit();
    bool is_small = request->size < LARGE_BLOCK && request->alignment <= page_size &&
                    wants_guard_page && !request->without_locks;
    struct slot *slot = NULL;
    if (guarded)
        slot = is_small ? acquire_small(request) : acquire_large(request, true);
    if (slot == NULL && !is_small)
        slot = acquire_large(request, false);
    if (wants_guard_page && (slot != NULL ? !slot->is_guarded : is_small))
        ran_out = true;
    if (slot == NULL)
        return NULL;
    guarded_count += slot->is_guarded;
    count_bytes(slot, slot->size);
    struct range pages = slot_pages(slot);
    ASSERT(pages.start >= slot_room(slot).start && pages.end <= slot_room(slot).end);
    pattern_write((struct range){pages.start, slot->address}, 0, GUARD_WORD);
    pattern_write((struct range){slot->address + slot->size, pages.end}, 0, GUARD_WORD);
    return slot;
}

static bool move_end_of_pages(const struct slot *slot, uintptr_t from, uintptr_t to) {
    if (to > from)
        return !slot->is_guarded || guard_pages_remove((struct range){from, to});
    if (slot->is_guarded)
        return guard_pages_install((struct range){to, from}, slot->region->range);
    memory_discard((struct range){to, from});
    return true;
}

bool slot_resize(struct slot *slot, size_t size) {
    struct slot resized = *slot;
    resized.size = size;
    struct range room = slot_room(slot);
    struct range before = slot_pages(slot);
    struct range after = slot_pages(&resized);
    if (after.end != before.end) {
        if (slot->region->is_shared || after.end > room.end || size < range_size(room) / 4)
            return false;
        if (!move_end_of_pages(slot, before.end, after.end))
            return false;
    }
    if (size < slot->size || after.end != before.end)
        pattern_write((struct range){slot->address + size, after.end}, 0, GUARD_WORD);
    count_bytes(slot, size - slot->size);
    slot->size = size;
    return true;
}

static size_t cost_of(const struct slot *slot) {
    return smaller(larger(slot->region->stride, LEAST_COST), HIGHEST_COST);
}

static void release(struct slot *slot) {
    struct region *region = slot->region;
    label_set_state(&slot->label, BLOCK_RECYCLED);
    if (!region->is_shared)
        memory_unmap(region->range);
    vacant_slot_put(slot);
}

// The oldest slot, if the queue costs `kept` without it.
static struct slot *take_expired(struct queue *queue, size_t kept) {
    lock_acquire(&lock);
    struct slot *slot = queue->oldest;
    if (slot != NULL && queue->cost - cost_of(slot) >= kept) {
        queue->oldest = slot->next;
        queue->cost -= cost_of(slot);
    } else {
        slot = NULL;
    }
    lock_release(&lock);
    return slot;
}

static void release_expired(struct queue *queue, size_t kept) {
    for (struct slot *slot; (slot = take_expired(queue, kept)) != NULL;)
        release(slot);
}

// Keeps only the block's first granule, which is enough to recognise a double free.
static void shorten(struct slot *slot) {
    struct region *region = slot->region;
    uintptr_t end = align_up(slot->address + page_size, GRANULE);
    memory_unmap((struct range){end, region->range.end});
    region->range.end = end;
    region->stride = range_size(region->range) - page_size;
}

static void close_pages(struct slot *slot) {
    struct region *region = slot->region;
    if (region->is_shared) {
        slot->was_forced_open = slot->was_forced_open
                                    ? !close_again(slot)
                                    : !guard_pages_install(slot_pages(slot), region->range);
        if (settings.has_shadow)
            shadow_mark(slot_block(slot));
        small_count--;
    } else {
        large_count--;
        if (address_space_is_short)
            shorten(slot);
        slot->was_forced_open = !guard_pages_replace_mapping(region->range);
        if (shadow_has_unwritten() && !slot->was_forced_open)
            shadow_discard(region->range);
    }
    if (slot->was_forced_open)
        ran_out = true;
    guarded_count -= slot->is_guarded;
    count_bytes(slot, -slot->size);
}

void slot_retire(struct slot *slot) {
    ASSERT(label_read(&slot->label).state == BLOCK_FREEING);
    close_pages(slot);
    label_set_state(&slot->label, BLOCK_QUARANTINED);
    bool is_shared = slot->region->is_shared;
    struct queue *queue =
        &(is_shared ? small_queues : large_queues)[label_read(&slot->label).is_cold];
    lock_acquire(&lock);
    slot->next = NULL;
    *(queue->oldest != NULL ? &queue->newest->next : &queue->oldest) = slot;
    queue->newest = slot;
    queue->cost += cost_of(slot);
    lock_release(&lock);
    size_t generosity = !address_space_is_short ? GENEROSITY : is_shared ? 4 : 1;
    release_expired(queue, settings.quarantine * generosity);
}

void slots_mark_freed(void) {
    lock_acquire(&lock);
    for (size_t lane = 0; lane < COUNT_OF(large_queues); lane++) {
        for (struct slot *slot = large_queues[lane].oldest; slot != NULL; slot = slot->next) {
            struct range first = {slot->address, slot->address + smaller(slot->size, 64 * MIB)};
            if (!slot->is_marked)
                shadow_mark(range_overlap(first, slot->region->range));
            slot->is_marked = true;
        }
    }
    lock_release(&lock);
}

bool slots_open_region(struct region *region) {
    for (size_t index = 0; index < region->slot_count; index++)
        region->slots[index].was_forced_open = true;
    region->was_opened = true;
    were_opened = true;
    return guard_pages_remove(region->range) &&
           (memory_is_readable(region->range.start) || memory_allow_access(region->range));
}

static void flush(struct queue queues[2]) {
    release_expired(&queues[0], 0);
    release_expired(&queues[1], 0);
}

void slots_flush(void) {
    flush(small_queues);
    flush(large_queues);
}

void slots_heed_address_limit(void) {
    if (system_limit(RLIMIT_AS) == RLIM_INFINITY)
        return;
    address_space_is_short = true;
    flush(large_queues);
    memory_keep_reserve();
}

struct slot_totals slots_totals(void) {
    return (struct slot_totals){small_count, small_bytes, large_count,
                                large_bytes, ran_out,     were_opened};
}

void slots_each_lock(lock_action *action) {
    action(&lock);
    vacant_slots_each_lock(action);
}
