#include "block/storage/vacant_slots.h"

#include "os/guard_pages.h"

#define SHARED_REGION MIB

enum { STRIDE_CLASSES = 8, LEAST_SLOTS = 8 };

// Slots of one page are opened ahead in batches, of one for every so many that have been taken.
enum { TAKEN_PER_OPENED = 8, LEAST_BATCH = 4 };

// The slot after the newest block's should be closed, to catch an access that jumps over its guard
// page. So slots that are opened ahead are used this far apart, in passes over their region. The
// last pass is left out, as each of its slots lies just before one that is in use.
enum { SPACING = 4 };

static struct lock lock;
static struct slot *closed[STRIDE_CLASSES]; // by the logarithm of the stride in pages
static struct slot *opened;
static struct slot *unmapped;

static void push(struct slot **list, struct slot *slot) {
    lock_acquire(&lock);
    slot->next = *list;
    *list = slot;
    lock_release(&lock);
}

static struct slot *pop(struct slot **list) {
    lock_acquire(&lock);
    struct slot *slot = *list;
    if (slot != NULL)
        *list = slot->next;
    lock_release(&lock);
    return slot;
}

static struct slot **closed_list(size_t stride) {
    return &closed[floor_log2(stride / page_size)];
}

// The last to be pushed is the first to be used.
static void push_new_slots(struct region *region) {
    bool is_spaced = region->stride == 2 * page_size && guard_pages_come_in_batches();
    for (size_t pass = is_spaced ? SPACING - 1 : 1; pass-- != 0;) {
        for (size_t index = region->slot_count; index-- != 0;) {
            if (!is_spaced || index % SPACING == pass)
                push(closed_list(region->stride), &region->slots[index]);
        }
    }
}

static bool add_shared_region(size_t stride) {
    size_t size = align_up(larger(SHARED_REGION, LEAST_SLOTS * stride), GRANULE);
    size_t count = (size - page_size) / stride;
    uintptr_t start = memory_map(size, OWNER_INTERNAL);
    struct range range = {start, start + size};
    if (start == 0)
        return false;
    struct region *region = NULL;
    if (guard_pages_install(range, range) &&
        (!settings.has_shadow || mark_mapping(range, (struct range){0, 0})))
        region = memory_permanent(sizeof *region + count * sizeof *region->slots);
    if (region == NULL) {
        memory_unmap(range);
        return false;
    }
    *region = (struct region){range, stride, count, .is_shared = true};
    for (size_t index = 0; index < count; index++)
        region->slots[index].region = region;
    memory_set_owner(range, (uintptr_t)region + OWNER_IS_REGION);
    push_new_slots(region);
    return true;
}

static void open_ahead(size_t wanted) {
    struct slot *slots[GUARD_BATCH_LIMIT];
    uintptr_t pages[GUARD_BATCH_LIMIT];
    size_t count = 0;
    for (; count < wanted && (slots[count] = pop(closed_list(2 * page_size))) != NULL; count++)
        pages[count] = slot_room(slots[count]).start;
    size_t done = count != 0 ? guard_pages_open_batch(pages, count) : 0;
    while (count-- != 0) {
        slots[count]->was_opened_ahead = count < done;
        push(count < done ? &opened : closed_list(2 * page_size), slots[count]);
    }
}

// NULL where batches do not pay yet, or cannot be had.
static struct slot *take_opened(void) {
    static _Atomic size_t taken;
    size_t batch = smaller(taken++ / TAKEN_PER_OPENED, GUARD_BATCH_LIMIT);
    struct slot *slot = pop(&opened);
    if (slot != NULL || batch < LEAST_BATCH || !guard_pages_come_in_batches())
        return slot;
    open_ahead(batch);
    return pop(&opened);
}

struct slot *vacant_slot_take_small(size_t size) {
    size_t stride = (size_t)2 << floor_log2(larger(align_up(size, page_size), page_size));
    struct slot *slot = size != 0 && size <= page_size ? take_opened() : NULL;
    if (slot == NULL)
        slot = pop(closed_list(stride));
    while (slot == NULL && add_shared_region(stride))
        slot = pop(closed_list(stride));
    return slot;
}

struct slot *vacant_slot_take_large(void) {
    return pop(&unmapped);
}

void vacant_slot_put(struct slot *slot) {
    push(slot->region->is_shared ? closed_list(slot->region->stride) : &unmapped, slot);
}

void vacant_slots_each_lock(lock_action *action) {
    action(&lock);
}
