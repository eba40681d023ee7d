// The fast paths: allocating and freeing a small block that needs nothing special. They report
// nothing, and leave all else to allocator.h and release.h.
#pragma once

#include "block/allocation/release.h"
#include "block/layout/small_chunk.h"

// For the blocks that the policy skips. NULL if it does not apply or finds no memory.
ALWAYS_INLINE void *block_allocate_quickly(struct allocator *allocator,
                                           const struct request *request) {
    size_t size = request->size;
    bool is_cold = false;
    if (UNLIKELY(!gets_small_chunk(size) || request->alignment != 0 ||
                 !policy_try_to_skip(request->site, &allocator->countdown, &is_cold)))
        return NULL;
    size_t chunk_size = small_chunk_size(size);
    uintptr_t start = supply_cut(&allocator->supply, request->site, is_cold, chunk_size);
    if (UNLIKELY(start == 0))
        return NULL;
    struct range chunk = {start, start + chunk_size};
    small_chunk_prepare(chunk, size, request->zeroed ? 0 : fill_word(request->site->id));
    ASSERT(live_chunk_holds(chunk, size));
    chunk_start_life(allocator, chunk, request, is_cold);
    return (void *)(start + SMALL_FRONT);
}

// The label that a small block at this address would have, or NULL. A block that is freed is often
// in no cache, so it and its label are fetched while the caller takes the stack.
ALWAYS_INLINE struct label *small_block_label(uintptr_t address) {
    uintptr_t start = address - SMALL_FRONT;
    __builtin_prefetch((const void *)start, 1);
    __builtin_prefetch((const void *)(start + SMALLEST_CHUNK - 1), 1);
    struct segment *segment = segment_around(start);
    if (UNLIKELY(segment == NULL || label_index(segment, start) < FIRST_LABEL))
        return NULL;
    struct label *label = label_of_chunk(segment, start);
    __builtin_prefetch(label, 1);
    return label;
}

// The block, if block_to_free() would find it and report nothing, and it is small and undamaged.
// `label` is small_block_label() of the address.
ALWAYS_INLINE struct block small_block_to_free(struct label *label, uintptr_t address,
                                               const struct deallocation *deallocation) {
    if (UNLIKELY(label == NULL || address % HEAP_ALIGNMENT != 0 || deallocation->alignment != 0))
        return (struct block){0};
    union block_status status = label_read(label);
    size_t size = status.size;
    const union block_status relevant = {.state = 7, .offset = 3, .family = 3, .alignment = 15};
    const union block_status expected = {.state = BLOCK_LIVE,
                                         .offset = (address - SMALL_FRONT) / HEAP_ALIGNMENT & 3,
                                         .family = deallocation->family & 3};
    if (UNLIKELY((status.bits & relevant.bits) != expected.bits || !gets_small_chunk(size) ||
                 (deallocation->size != NO_SIZE && deallocation->size != size)))
        return (struct block){0};
    struct range chunk = small_chunk_around(address, size);
    // The rest is about to be poisoned, and can come together with the footer.
    for (uintptr_t line = chunk.start + 2 * CACHE_LINE; line < chunk.end; line += CACHE_LINE)
        __builtin_prefetch((const void *)line - 1, 1);
    if (UNLIKELY(!small_live_chunk_holds(chunk, size)))
        return (struct block){0};
    return (struct block){.label = label, .address = address, .size = size};
}

// After label_begin_freeing().
ALWAYS_INLINE void small_block_retire(struct allocator *allocator, const struct block *block,
                                      const struct site *site) {
    struct range chunk = small_chunk_around(block->address, block->size);
    label_end(allocator, block->label, site);
    allocator->live_bytes -= block->size;
    small_chunk_poison(chunk, poison_word(block->label));
    chunk_quarantine(allocator, chunk, block->label);
}
