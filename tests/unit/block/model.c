// Random blocks of every kind against a plain list: each address leads to its block, contents
// survive, nothing is reported, and the heap under them stays whole.
#include "blocks.h"

#include <string.h>

enum { SLOTS = 300 };

static struct block model[SLOTS];

static size_t random_size(uint64_t *seed) {
    return random_below(seed,
                        (size_t)2 << random_below(seed, random_below(seed, 8) == 0 ? 21 : 11));
}

static void check_lookup(const struct block *block, uint64_t *seed) {
    assert_ptr_equal(block_around(block->address).label, block->label);
    assert_int_equal(room_at((void *)block_end(block)), 0);
    assert_int_equal(room_at((void *)(block->address - 1)), 0);
    for (int tries = 0; tries < 8 && block->size != 0; tries++) {
        size_t offset = tries == 0 ? block->size - 1 : random_below(seed, block->size);
        assert_int_equal(block_around(block->address + offset).address, block->address);
        assert_int_equal(room_at((void *)(block->address + offset)), block->size - offset);
    }
}

static void check_contents(uintptr_t address, size_t length, size_t slot) {
    const unsigned char *bytes = (const unsigned char *)address;
    assert_true(length == 0 ||
                (bytes[0] == slot % 256 && memcmp(bytes, bytes + 1, length - 1) == 0));
}

static void resize(size_t slot, uint64_t *seed) {
    struct block old = model[slot];
    size_t size =
        random_below(seed, 2) == 0 ? random_size(seed) : old.size + random_below(seed, 200);
    struct choice choice = {(enum placement)random_below(seed, 3), HEAP_ALIGNMENT, false, 0};
    model[slot] =
        block_resize(&allocator, &old, &(struct request){.size = size, .site = &no_site}, choice);
    check_contents(model[slot].address, smaller(size, old.size), slot);
    if (model[slot].label != old.label)
        drop(old.address);
}

// The fast path takes only what the slow one would, and all of that which it is meant for.
static void check_quick_free(const struct block *block, uint64_t *seed) {
    uintptr_t address = block->address + 16 * random_below(seed, 2);
    struct deallocation deallocation = {.family = random_below(seed, 2),
                                        .size = block->size + random_below(seed, 2)};
    struct block quick = freeable_quickly(ANY_CHUNKS, address, &deallocation);
    struct block small = freeable_quickly(SMALL_CHUNKS, address, &deallocation);
    struct block slow = block_to_free(address, &deallocation);
    bool is_common =
        finding_count == 0 && slow.slot == NULL && label_read(slow.label).alignment == 0;
    assert_ptr_equal(quick.label, is_common ? slow.label : NULL);
    assert_ptr_equal(small.label, slow.size <= LARGEST_SMALL_BLOCK ? quick.label : NULL);
    finding_count = 0;
}

static void step(uint64_t *seed) {
    size_t slot = random_below(seed, SLOTS);
    struct block *block = &model[slot];
    if (block->label == NULL) {
        size_t alignment = random_below(seed, 6) == 0 ? (size_t)1 << random_below(seed, 20) : 0;
        *block = make(random_size(seed), alignment,
                      random_below(seed, 8) == 0 ? 1 + random_below(seed, 2) : UNGUARDED);
        assert_int_equal(block->address % larger(alignment, HEAP_ALIGNMENT), 0);
    } else if (random_below(seed, 3) == 0) {
        resize(slot, seed);
    } else {
        check_lookup(block, seed);
        check_contents(block->address, block->size, slot);
        assert_int_equal(finding_count, 0);
        check_quick_free(block, seed);
        drop(block->address);
        assert_int_equal(room_at((void *)block->address), 0);
        *block = (struct block){0};
        return;
    }
    memset((void *)block->address, (int)slot, block->size);
    check_lookup(block, seed);
}

static void count_live(const struct block *block, void *count) {
    *(size_t *)count += block_state(block) == BLOCK_LIVE;
}

static void agrees_with_the_model(void **state) {
    uint64_t seed = 1;
    for (int round = 1; round <= 12000; round++) {
        step(&seed);
        if (round % 500 != 0)
            continue;
        size_t live = 0;
        assert_true(arenas_are_sound());
        blocks_each(count_live, &live);
        for (size_t slot = 0; slot < SLOTS; slot++)
            live -= model[slot].label != NULL;
        assert_int_equal(live, 0);
        damage_examine_all(DETECTED_ON_REQUEST);
        if (round % 4000 == 0)
            allocator_trim(&allocator, true);
    }
    assert_int_equal(finding_count, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_the_model)};
    return cmocka_run_group_tests(tests, start_blocks, NULL);
}
