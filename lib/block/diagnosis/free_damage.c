#include "block/diagnosis/free_damage.h"

#include "block/storage/arena.h"
#include "os/array.h"

static struct lock lock;
static struct array explained; // of struct range, each with its end
static _Atomic bool has_damaged_chunk;
static bool was_reported;

void free_damage_explain(struct range reach) {
    lock_acquire(&lock);
    struct range *added = array_push(&explained, sizeof *added);
    if (added != NULL)
        *added = reach;
    lock_release(&lock);
}

static bool is_explained(uintptr_t address) {
    const struct range *ranges = explained.items;
    for (size_t index = explained.count; index-- > 0;) {
        if (address >= ranges[index].start && address <= ranges[index].end)
            return true;
    }
    return false;
}

void free_damage_note(uintptr_t chunk) {
    lock_acquire(&lock);
    has_damaged_chunk = has_damaged_chunk || !is_explained(chunk);
    lock_release(&lock);
}

static bool has_damaged_heap(void) {
    for (const struct arena *arena = arenas; arena < arenas_end; arena++) {
        if (arena->heap.damage != 0 && !is_explained(arena->heap.first_damage))
            return true;
    }
    return false;
}

void free_damage_report(void) {
    if (was_reported || !(has_damaged_chunk || has_damaged_heap()))
        return;
    was_reported = true;
    settings.on_finding(&(struct finding_entry){.kind = FINDING_USE_AFTER_FREE,
                                                .detection = DETECTED_AT_END,
                                                .access = ACCESS_WRITE,
                                                .place = PLACE_FREE_HEAP});
}

void free_damage_each_lock(lock_action *action) {
    action(&lock);
}
