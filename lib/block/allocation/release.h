// Frees blocks, and reports frees that are wrong.
#pragma once

#include "block/allocation/allocator.h"

#define NO_SIZE SIZE_MAX

// What a call of free or delete states about its block.
struct deallocation {
    enum family family;
    size_t size;      // NO_SIZE if it does not say
    size_t alignment; // 0 if it does not say; then a C++ block must have asked for none
    struct site *site;
};

// The live block that `address` is the start of. If there is none, reports a double or an invalid
// free. A deallocation that does not fit is reported, but the block is returned all the same.
struct block block_to_free(uintptr_t address, const struct deallocation *deallocation);

// Examines, poisons and quarantines a live block.
void block_free(struct allocator *allocator, const struct block *block, const struct site *site);

// Changes a live block's state atomically. False if another thread is freeing it too, or has just
// changed its label.
static inline bool label_begin_freeing(struct label *label) {
    if (__libc_single_threaded) {
        label_set_state(label, BLOCK_FREEING);
        return true;
    }
    uint32_t live = status_in_state(label_read(label), BLOCK_LIVE).bits;
    uint32_t freeing = status_in_state((union block_status){.bits = live}, BLOCK_FREEING).bits;
    return __atomic_compare_exchange_n(&label->status.bits, &live, freeing, false, __ATOMIC_ACQUIRE,
                                       __ATOMIC_RELAXED);
}

static inline void label_end(struct allocator *allocator, struct label *label,
                             const struct site *site) {
    label->freed = event_of(site, allocator->sequence);
    label->freeing_thread = allocator->thread;
}

// For a chunk that has been poisoned.
ALWAYS_INLINE void chunk_quarantine(struct allocator *allocator, struct range chunk,
                                    struct label *label) {
    ASSERT(label_read(label).state == BLOCK_FREEING);
    if (UNLIKELY(settings.has_shadow))
        mark_chunk(chunk);
    union block_status status = label_read(label);
    label_write(label, status_in_state(status, BLOCK_QUARANTINED));
    if (LIKELY(!allocator->without_locks) &&
        UNLIKELY(quarantine_add(&allocator->intake, chunk, status.is_cold))) {
        quarantine_turn(&allocator->intake, status.is_cold, &allocator->supply);
        allocator_publish(allocator);
    }
}
