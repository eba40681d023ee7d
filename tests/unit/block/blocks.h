// The block layer on its own, with its findings caught in a list.
#pragma once

#include "unit.h"

#include "block/allocation/quick.h"
#include "block/allocation/resize.h"
#include "block/lookup/lookup.h"

static struct allocator allocator;
static struct finding_entry findings[16];
static size_t finding_count;

static void catch_finding(struct finding_entry *finding) {
    assert_true(finding_count < COUNT_OF(findings));
    findings[finding_count++] = *finding;
}

static int start_blocks(void **state) {
    static struct options options;
    options_set_defaults(&options);
    options.quarantine = 256 * KIB;
    memory_start();
    blocks_configure(&options, catch_finding);
    allocator_assign(&allocator, 1);
    return allocator_prepare(&allocator) ? 0 : 1;
}

static inline struct block make(size_t size, size_t alignment, enum placement placement) {
    struct request request = {.size = size, .alignment = alignment, .site = &no_site};
    struct choice choice = {.placement = placement, .page_alignment = HEAP_ALIGNMENT};
    struct block block = block_allocate(&allocator, &request, choice, (struct slot_request){0});
    assert_non_null(block.label);
    return block;
}

static inline struct block freeable_quickly(enum scope scope, uintptr_t address,
                                            const struct deallocation *deallocation) {
    return block_to_free_quickly(scope, label_to_free(scope, address), address, deallocation);
}

static inline void drop(uintptr_t address) {
    struct block block = block_to_free(address, &(struct deallocation){.size = NO_SIZE});
    if (block.label != NULL)
        block_free(&allocator, &block, &no_site);
}
