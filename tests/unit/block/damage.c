#include "blocks.h"

#include "block/diagnosis/wild_pointers.h"

#include <string.h>

static void assert_only(enum finding_kind kind, uintptr_t block, uintptr_t address) {
    assert_int_equal(finding_count, 1);
    assert_int_equal(findings[0].kind, kind);
    assert_int_equal(findings[0].block, block);
    assert_int_equal(findings[0].address, address);
    finding_count = 0;
}

static void every_byte_around_a_block_is_watched(void **state) {
    for (size_t size = 0; size < 100; size++) {
        size_t rear = chunk_size_for(size, 0) - settings.front - size;
        for (long offset = -(long)settings.front; offset < (long)(size + rear); offset++) {
            if (offset >= 0 && offset < (long)size)
                continue;
            struct block block = make(size, 0, UNGUARDED);
            ((char *)block.address)[offset] ^= 0x40;
            assert_null(freeable_quickly(SMALL_CHUNKS, block.address,
                                         &(struct deallocation){.size = NO_SIZE})
                            .label);
            drop(block.address);
            assert_only(offset < 0 ? FINDING_UNDERRUN : FINDING_OVERRUN, block.address,
                        block.address + offset);
        }
    }
}

static void every_byte_of_a_freed_block_is_watched(void **state) {
    for (size_t size = 1; size < 200; size += 13) {
        for (size_t offset = 0; offset < size; offset += 3) {
            struct block block = make(size, 0, UNGUARDED);
            drop(block.address);
            ((char *)block.address)[offset] = 0;
            quarantine_turn(&allocator.intake, false, &allocator.supply);
            quarantine_flush(&allocator.intake, &allocator.supply);
            assert_only(FINDING_USE_AFTER_FREE, block.address, block.address + offset);
        }
    }
}

// Whatever the length, and whichever block is freed first.
static void a_run_across_neighbours_is_one_finding(void **state) {
    uint64_t seed = 7;
    for (int round = 0; round < 300; round++) {
        struct block blocks[24];
        for (size_t index = 0; index < COUNT_OF(blocks); index++)
            blocks[index] = make(random_below(&seed, 90), 0, UNGUARDED);
        struct block culprit = blocks[4];
        size_t room = 0; // as far as its neighbours are adjacent
        for (size_t index = 5; index < COUNT_OF(blocks) &&
                               chunk_of(&blocks[index]).start == chunk_of(&blocks[index - 1]).end;
             index++)
            room = block_end(&blocks[index]) - block_end(&culprit);
        memset((void *)block_end(&culprit), 0, 1 + random_below(&seed, larger(room, 1)));
        size_t first = random_below(&seed, COUNT_OF(blocks));
        for (size_t index = 0; index < COUNT_OF(blocks); index++)
            drop(blocks[(first + index) % COUNT_OF(blocks)].address);
        assert_only(FINDING_OVERRUN, culprit.address, block_end(&culprit));
    }
}

static void patterns_say_where_they_came_from(void **state) {
    struct block block = make(32, 0, UNGUARDED);
    uint64_t fill = *(const uint64_t *)block.address;
    assert_ptr_equal(site_of_fill(fill), &no_site);
    assert_true(is_pattern_pointer(fill + 4096));
    drop(block.address);
    uint64_t poison = *(const uint64_t *)block.address;
    assert_true(diagnose_wild_pointer(poison - 24));
    assert_only(FINDING_USE_AFTER_FREE, block.address, poison - 24);
    for (unsigned shift = 0; shift < 64; shift += 8) {
        assert_in_range(fill >> shift & 0xff, 0x80, 0xfe);
        assert_in_range(poison >> shift & 0xff, 0x80, 0xfe);
    }
    assert_false(is_pattern_pointer(block.address));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_around_a_block_is_watched),
        cmocka_unit_test(every_byte_of_a_freed_block_is_watched),
        cmocka_unit_test(a_run_across_neighbours_is_one_finding),
        cmocka_unit_test(patterns_say_where_they_came_from),
    };
    return cmocka_run_group_tests(tests, start_blocks, NULL);
}
