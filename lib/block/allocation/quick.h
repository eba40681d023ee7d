// The fast paths: allocating and freeing a block in a chunk that needs nothing special. They report
// nothing, and leave all else to allocator.h and release.h.
#pragma once

#include "block/allocation/release.h"
#include "block/layout/small_chunk.h"

// Which chunks a fast path takes. It is a constant at each call, and picks the code.
enum scope { SMALL_CHUNKS, ANY_CHUNKS };

ALWAYS_INLINE size_t front_in(enum scope scope) {
    return scope == SMALL_CHUNKS ? SMALL_FRONT : settings.front;
}

ALWAYS_INLINE size_t chunk_size_in(enum scope scope, size_t size) {
    return scope == SMALL_CHUNKS ? small_chunk_size(size) : chunk_size_for(size, 0);
}

ALWAYS_INLINE struct range chunk_in(enum scope scope, uintptr_t address, size_t size) {
    uintptr_t start = address - front_in(scope);
    return (struct range){start, start + chunk_size_in(scope, size)};
}

// For the blocks of up to 1 KiB that the policy skips. NULL if it does not apply or finds no
// memory.
ALWAYS_INLINE void *block_allocate_quickly(enum scope scope, struct allocator *allocator,
                                           const struct request *request) {
    size_t size = request->size;
    bool is_in_scope = scope == SMALL_CHUNKS ? gets_small_chunk(size) : size <= LARGEST_EXACT_CHUNK;
    bool is_cold = false;
    if (UNLIKELY(!is_in_scope || request->alignment != 0 ||
                 !policy_try_to_skip(request->site, &allocator->countdown, &is_cold)))
        return NULL;
    size_t chunk_size = chunk_size_in(scope, size);
    uintptr_t start = supply_cut(&allocator->supply, request->site, is_cold, chunk_size);
    if (UNLIKELY(start == 0))
        return NULL;
    struct range chunk = {start, start + chunk_size};
    uint64_t fill = request->zeroed ? 0 : fill_word(request->site->id);
    if (scope == SMALL_CHUNKS)
        small_chunk_prepare(chunk, size, fill);
    else
        chunk_prepare(chunk, size, fill);
    chunk_start_life(allocator, chunk, request, is_cold);
    return (void *)(start + front_in(scope));
}

// The label that a block in a chunk at this address would have, or NULL. A block that is freed is
// often in no cache, so it and its label are fetched while the caller takes the stack.
ALWAYS_INLINE struct label *label_to_free(enum scope scope, uintptr_t address) {
    uintptr_t start = address - front_in(scope);
    __builtin_prefetch((const void *)start, 1);
    __builtin_prefetch((const void *)(start + SMALLEST_CHUNK - 1), 1);
    struct segment *segment = segment_around(start);
    if (UNLIKELY(segment == NULL || label_index(segment, start) < FIRST_LABEL))
        return NULL;
    struct label *label = label_of_chunk(segment, start);
    __builtin_prefetch(label, 1);
    return label;
}

// The block, if block_to_free() would find it and report nothing, and it is undamaged and asked for
// no alignment. `label` is label_to_free() of the address.
ALWAYS_INLINE struct block block_to_free_quickly(enum scope scope, struct label *label,
                                                 uintptr_t address,
                                                 const struct deallocation *deallocation) {
    if (UNLIKELY(label == NULL || address % HEAP_ALIGNMENT != 0 || deallocation->alignment != 0))
        return (struct block){0};
    union block_status status = label_read(label);
    size_t size = status.size;
    const union block_status relevant = {.state = 7, .offset = 3, .family = 3, .alignment = 15};
    const union block_status expected = {.state = BLOCK_LIVE,
                                         .offset = (address - front_in(scope)) / HEAP_ALIGNMENT & 3,
                                         .family = deallocation->family & 3};
    if (UNLIKELY((status.bits & relevant.bits) != expected.bits ||
                 (scope == SMALL_CHUNKS && !gets_small_chunk(size)) ||
                 (deallocation->size != NO_SIZE && deallocation->size != size)))
        return (struct block){0};
    struct range chunk = chunk_in(scope, address, size);
    // The rest is about to be poisoned, and can come together with the footer.
    if (scope == SMALL_CHUNKS)
        prefetch_for_writing((struct range){chunk.start + 2 * SMALLEST_CHUNK - 1, chunk.end});
    if (UNLIKELY(scope == SMALL_CHUNKS ? !small_live_chunk_holds(chunk, size)
                                       : !live_chunk_holds(chunk, size)))
        return (struct block){0};
    return (struct block){.label = label, .address = address, .size = size};
}

// After label_begin_freeing().
ALWAYS_INLINE void block_retire_quickly(enum scope scope, struct allocator *allocator,
                                        const struct block *block, const struct site *site) {
    struct range chunk = chunk_in(scope, block->address, block->size);
    label_end(allocator, block->label, site);
    allocator->live_bytes -= block->size;
    if (scope == SMALL_CHUNKS)
        small_chunk_poison(chunk, poison_word(block->label));
    else
        chunk_poison(chunk, poison_word(block->label));
    chunk_quarantine(allocator, chunk, block->label);
}
