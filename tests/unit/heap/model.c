// Random operations against a plain list of what is allocated, verified after every step.
#include "unit.h"

#include "heap/heap.h"

#include <string.h>

enum { SPANS = 3, SPAN_SIZE = 64 * 1024, SLOTS = 200 };

static _Alignas(4096) unsigned char memory[SPANS][SPAN_SIZE];
static struct heap heap;
static struct range spans[SPANS];
static struct range model[SLOTS];

static void start_with(size_t span_count) {
    heap = (struct heap){0};
    memset(model, 0, sizeof model);
    memset(memory, 0, sizeof memory);
    for (size_t index = 0; index < span_count; index++) {
        spans[index] =
            (struct range){(uintptr_t)memory[index], (uintptr_t)memory[index] + SPAN_SIZE};
        heap_add_span(&heap, spans[index]);
    }
}

static uintptr_t allocate(size_t size) {
    return heap_allocate(&heap, size, size).start;
}

static unsigned char *inside(struct range chunk, size_t *length) {
    *length = chunk.end - chunk.start - 2 * TAG_SIZE;
    return (unsigned char *)chunk.start + TAG_SIZE;
}

static void fill_slot(size_t slot, uint64_t *seed) {
    size_t size = 16 * (1 + random_below(seed, random_below(seed, 8) == 0 ? 400 : 12));
    size_t alignment = (size_t)16 << random_below(seed, 8);
    bool aligned = random_below(seed, 5) == 0;
    uintptr_t chunk = aligned ? heap_allocate_aligned(&heap, size, alignment, 16) : allocate(size);
    if (chunk == 0)
        return;
    assert_int_equal((chunk + 16) % (aligned ? alignment : 16), 0);
    for (size_t other = 0; other < SLOTS; other++)
        assert_true(model[other].end <= chunk || model[other].start >= chunk + size);
    model[slot] = (struct range){chunk, chunk + size};
    unsigned char *bytes = inside(model[slot], &size);
    memset(bytes, (int)slot, size);
}

static void empty_slot(size_t slot) {
    size_t length = 0;
    const unsigned char *bytes = inside(model[slot], &length);
    for (size_t index = 0; index < length; index++)
        assert_true(bytes[index] == slot);
    heap_release(&heap, model[slot].start, model[slot].end - model[slot].start);
    model[slot] = (struct range){0, 0};
}

static void step(uint64_t *seed) {
    size_t slot = random_below(seed, SLOTS);
    if (model[slot].start == 0)
        fill_slot(slot, seed);
    else
        empty_slot(slot);
}

static void stays_consistent_and_merges_back(void **state) {
    for (uint64_t first_seed = 1; first_seed <= 5; first_seed++) {
        uint64_t seed = first_seed;
        start_with(SPANS);
        for (int round = 0; round < 10000; round++) {
            step(&seed);
            assert_null(heap_verify(&heap, spans, SPANS));
        }
        for (size_t slot = 0; slot < SLOTS; slot++) {
            if (model[slot].start != 0)
                empty_slot(slot);
        }
        for (size_t index = 0; index < SPANS; index++)
            assert_true(heap_remove_span(&heap, spans[index]));
        assert_null(heap_verify(&heap, spans, 0));
        assert_int_equal(heap.damage, 0);
    }
}

static void smash_outside_contents(uint64_t *seed) {
    uintptr_t start = (uintptr_t)memory + random_below(seed, sizeof memory - 256);
    uintptr_t end = start + random_below(seed, 256);
    for (size_t slot = 0; slot < SLOTS; slot++) {
        if (start < model[slot].end - TAG_SIZE && end > model[slot].start + TAG_SIZE &&
            model[slot].start != 0)
            return;
    }
    memset((void *)start, (int)random_below(seed, 256), end - start);
}

static void never_hands_out_memory_twice_when_smashed(void **state) {
    size_t damage = 0;
    for (uint64_t first_seed = 1; first_seed <= 200; first_seed++) {
        uint64_t seed = first_seed;
        start_with(SPANS);
        for (int round = 0; round < 3000; round++) {
            step(&seed);
            if (random_below(&seed, 4) == 0)
                smash_outside_contents(&seed);
        }
        damage += heap.damage;
    }
    assert_true(damage > 0);
}

static void takes_the_best_fit_and_spares_the_wilderness(void **state) {
    const size_t sizes[] = {2048, 1072, 1040, 208, 176};
    uintptr_t holes[COUNT_OF(sizes)];
    start_with(1);
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        holes[index] = allocate(sizes[index]);
        allocate(32);
    }
    for (size_t index = COUNT_OF(sizes); index-- > 0;)
        heap_release(&heap, holes[index], sizes[index]);
    uintptr_t wilderness = heap.wilderness.start;
    assert_int_equal(allocate(160), holes[4]);
    assert_int_equal(allocate(1024), holes[2]);
    assert_int_equal(allocate(1600), holes[0]);
    assert_int_equal(allocate(4096), wilderness);
}

static void merges_with_both_neighbours(void **state) {
    start_with(1);
    struct range run = {allocate(64), 0};
    for (int more = 0; more < 3; more++)
        allocate(64);
    heap_release(&heap, run.start, 64);
    heap_release(&heap, run.start + 128, 64);
    struct range merged = heap_release(&heap, run.start + 64, 64);
    assert_int_equal(merged.start, run.start);
    assert_int_equal(merged.end, run.start + 192);
    assert_false(heap_remove_span(&heap, spans[0]));
}

static void a_copied_tag_does_not_pass(void **state) {
    start_with(1);
    struct range run = {allocate(64), allocate(64)};
    memcpy((void *)run.end, (void *)run.start, TAG_SIZE);
    assert_string_equal(heap_verify(&heap, spans, 1), "a tag is damaged");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stays_consistent_and_merges_back),
        cmocka_unit_test(never_hands_out_memory_twice_when_smashed),
        cmocka_unit_test(takes_the_best_fit_and_spares_the_wilderness),
        cmocka_unit_test(merges_with_both_neighbours),
        cmocka_unit_test(a_copied_tag_does_not_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
