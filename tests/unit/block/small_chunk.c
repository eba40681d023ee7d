// The fast forms must write and accept exactly what the general ones do.
#include "blocks.h"

#include <string.h>

enum { MARGIN = 64, ROOM = LARGEST_EXACT_CHUNK + 2 * MARGIN };

static _Alignas(HEAP_ALIGNMENT) uint8_t memory[ROOM], expected[ROOM];

static struct range chunk_for(size_t size) {
    uintptr_t start = (uintptr_t)memory + MARGIN;
    return (struct range){start, start + chunk_size_for(size, 0)};
}

static void writes_the_same_bytes(void **state) {
    for (size_t size = 0; size <= LARGEST_SMALL_BLOCK; size++) {
        struct range chunk = chunk_for(size);
        assert_int_equal(small_chunk_size(size), range_size(chunk));
        memset(memory, 1, ROOM);
        chunk_prepare(chunk, size, FILL_BASE);
        memcpy(expected, memory, ROOM);
        memset(memory, 1, ROOM);
        small_chunk_prepare(chunk, size, FILL_BASE);
        assert_memory_equal(memory, expected, ROOM);

        chunk_poison(chunk, POISON_BASE);
        memcpy(expected, memory, ROOM);
        chunk_prepare(chunk, size, FILL_BASE);
        small_chunk_poison(chunk, POISON_BASE);
        assert_memory_equal(memory, expected, ROOM);
    }
}

static void sees_damage_to_any_byte(void **state) {
    for (size_t size = 0; size <= LARGEST_SMALL_BLOCK; size++) {
        struct range chunk = chunk_for(size);
        struct range block = range_from(chunk.start + SMALL_FRONT, size);
        small_chunk_prepare(chunk, size, FILL_BASE);
        for (uintptr_t address = chunk.start - 1; address <= chunk.end; address++) {
            bool is_harmless = range_holds(block, address) || !range_holds(chunk, address);
            *(uint8_t *)address ^= 1;
            assert_int_equal(small_live_chunk_holds(chunk, size), is_harmless);
            assert_int_equal(live_chunk_holds(chunk, size), is_harmless);
            *(uint8_t *)address ^= 1;
        }
        small_chunk_poison(chunk, POISON_BASE);
        for (uintptr_t address = chunk.start - 1; address <= chunk.end; address++) {
            *(uint8_t *)address ^= 1;
            assert_int_equal(small_poisoned_chunk_holds(chunk, POISON_BASE),
                             !range_holds(chunk, address));
            *(uint8_t *)address ^= 1;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(writes_the_same_bytes),
                                       cmocka_unit_test(sees_damage_to_any_byte)};
    return cmocka_run_group_tests(tests, start_blocks, NULL);
}
