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

// Whether block_to_free() would find this same block, and report nothing about it.
bool block_to_free_agrees(const struct block *block, const struct deallocation *deallocation);

// Examines, poisons and quarantines a live block.
void block_free(struct allocator *allocator, const struct block *block, const struct site *site);

// Changes a live block's state atomically. False if another thread is freeing it too.
static inline bool label_begin_freeing(struct label *label, union block_status live) {
    union block_status freeing = live;
    live.state = BLOCK_LIVE;
    freeing.state = BLOCK_FREEING;
    if (!__libc_single_threaded)
        return __atomic_compare_exchange_n(&label->status.bits, &live.bits, freeing.bits, false,
                                           __ATOMIC_ACQUIRE, __ATOMIC_RELAXED);
    label_write(label, freeing);
    return true;
}

static inline void label_end(struct allocator *allocator, struct label *label,
                             const struct site *site) {
    label->freed = event_of(site, allocator->sequence);
    label->freeing_thread = allocator->thread;
}

ALWAYS_INLINE void chunk_retire(struct allocator *allocator, struct range chunk,
                                struct label *label, union block_status status) {
    ASSERT(label_read(label).state == BLOCK_FREEING);
    chunk_poison(chunk, poison_word(label));
    if (UNLIKELY(settings.has_shadow))
        mark_chunk(chunk);
    status.state = BLOCK_QUARANTINED;
    label_write(label, status);
    if (LIKELY(!allocator->without_locks) &&
        UNLIKELY(quarantine_add(&allocator->intake, chunk, status.is_cold))) {
        quarantine_turn(&allocator->intake, status.is_cold, &allocator->supply);
        allocator_publish(allocator);
    }
}

// A block that is freed is often in no cache. It and its label can come while the stack is taken.
ALWAYS_INLINE void block_prefetch(uintptr_t address) {
    uintptr_t start = address - settings.front;
    __builtin_prefetch((const void *)start, 1);
    __builtin_prefetch((const void *)(start + SMALLEST_CHUNK - 1), 1);
    struct segment *segment = segment_around(start);
    if (LIKELY(segment != NULL))
        __builtin_prefetch(label_of_chunk(segment, start), 1);
}

// block_to_free() for the common case: a correct free of an unaligned block in a chunk. Otherwise
// it returns no block, and reports nothing.
ALWAYS_INLINE struct block block_freeable_quickly(uintptr_t address,
                                                  const struct deallocation *deallocation) {
    uintptr_t start = address - settings.front;
    struct segment *segment = segment_around(start);
    if (UNLIKELY(segment == NULL || label_index(segment, start) < FIRST_LABEL))
        return (struct block){0};
    struct label *label = label_of_chunk(segment, start);
    union block_status status = label_read(label);
    const union block_status relevant = {.state = 7, .offset = 3, .family = 3, .alignment = 15};
    const union block_status expected = {.state = BLOCK_LIVE,
                                         .offset = start / HEAP_ALIGNMENT & 3,
                                         .family = deallocation->family & 3};
    if (UNLIKELY((status.bits & relevant.bits) != expected.bits || start % HEAP_ALIGNMENT != 0 ||
                 deallocation->alignment != 0 ||
                 (deallocation->size != NO_SIZE && deallocation->size != status.size)))
        return (struct block){0};
    struct block block = {.label = label, .address = address, .size = status.size};
    ASSERT(block_to_free_agrees(&block, deallocation));
    return block;
}

// The fast path has two steps. The first starts freeing such a block, unless it is damaged.
ALWAYS_INLINE bool block_begin_freeing_quickly(const struct block *block) {
    union block_status status = label_read(block->label);
    return LIKELY(live_chunk_holds(plain_chunk_of(block), block->size)) &&
           label_begin_freeing(block->label, status);
}

ALWAYS_INLINE void block_retire_quickly(struct allocator *allocator, const struct block *block,
                                        const struct site *site) {
    label_end(allocator, block->label, site);
    allocator->live_bytes -= block->size;
    chunk_retire(allocator, plain_chunk_of(block), block->label, label_read(block->label));
}
