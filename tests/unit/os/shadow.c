// Shadow memory against an array with one flag for each byte.
#include "unit.h"

#include "os/memory.h"
#include "os/shadow.h"

#include <string.h>
#include <sys/mman.h>

#ifdef __x86_64__

// Shadow memory is mapped in parts, and every power of two this large is a border between them.
#define BORDER ((uintptr_t)1 << 44)
#define FAR_APART GIB
#define END_OF_USER_SPACE ((uintptr_t)1 << 47)

enum { WINDOW = 2048 };

static struct range random_part(uint64_t *seed) {
    size_t size = random_below(seed, random_below(seed, 4) == 0 ? WINDOW : 20);
    return range_from(random_below(seed, WINDOW - size + 1), size);
}

static void expect_search(const bool *model, uintptr_t base, struct range part) {
    struct range range = {base + part.start, base + part.end};
    const bool *first = memchr(model + part.start, true, range_size(part));
    const bool *last = memrchr(model + part.start, true, range_size(part));
    if (first == NULL) {
        assert_false(range_holds(range, shadow_first_marked(range)));
        assert_false(range_holds(range, shadow_last_marked(range)));
    } else {
        assert_int_equal(shadow_first_marked(range), base + (size_t)(first - model));
        assert_int_equal(shadow_last_marked(range), base + (size_t)(last - model));
    }
}

static void marks_follow_a_model(void **state) {
    const uintptr_t base = BORDER - WINDOW / 2;
    bool model[WINDOW] = {false};
    uint64_t seed = 1;
    assert_true(shadow_make_writable(range_from(base, WINDOW)));
    for (int step = 0; step < 20000; step++) {
        struct range part = random_part(&seed);
        bool marks = random_below(&seed, 3) == 0;
        (marks ? shadow_mark : shadow_unmark)(range_from(base + part.start, range_size(part)));
        memset(model + part.start, marks, range_size(part));
        expect_search(model, base, random_part(&seed));
        for (size_t offset = 0; step % 16 == 0 && offset < WINDOW; offset++)
            assert_int_equal(*shadow_of(base + offset) >> offset % 8 & 1, model[offset]);
    }
}

enum byte_state { WRITTEN, UNWRITTEN, MARKED };

static void change_at_random(uint8_t *model, uintptr_t base, uint64_t *seed) {
    static void (*const changes[])(struct range) = {shadow_set_written, shadow_set_unwritten,
                                                    shadow_mark, shadow_unmark};
    uint8_t before[WINDOW];
    struct range part = random_part(seed);
    size_t from = random_below(seed, WINDOW - range_size(part) + 1);
    size_t change = random_below(seed, COUNT_OF(changes) + 1);
    memcpy(before, model, WINDOW);
    if (change < COUNT_OF(changes))
        changes[change](range_from(base + part.start, range_size(part)));
    else
        shadow_copy_unwritten(base + part.start, range_from(base + from, range_size(part)));
    for (size_t offset = part.start; offset < part.end; offset++, from++) {
        const uint8_t results[] = {WRITTEN, UNWRITTEN, MARKED, WRITTEN,
                                   before[from] == UNWRITTEN ? UNWRITTEN : WRITTEN};
        if (before[offset] != MARKED ||
            (change < COUNT_OF(changes) && changes[change] == shadow_unmark))
            model[offset] = results[change];
    }
}

static void unwritten_bytes_follow_a_model(void **state) {
    const uintptr_t base = 7 * BORDER - WINDOW / 2;
    uint8_t model[WINDOW] = {WRITTEN};
    uint64_t seed = 2;
    assert_true(shadow_make_writable(range_from(base, WINDOW)));
    for (int step = 0; step < 20000; step++) {
        shadow_is_shared = step % 2 != 0;
        change_at_random(model, base, &seed);
        struct range part = random_part(&seed);
        struct range range = {base + part.start, base + part.end};
        size_t first = part.start;
        while (first < part.end && model[first] != UNWRITTEN)
            first++;
        assert_int_equal(shadow_first_unwritten(range), base + first);
        size_t end = first;
        while (end < part.end && model[end] == UNWRITTEN)
            end++;
        assert_int_equal(shadow_first_written((struct range){base + first, range.end}), base + end);
        range.end = smaller(range.end, range.start + 64);
        for (size_t index = 0; index < range_size(range); index++)
            assert_int_equal(shadow_unwritten_bits(range) >> index & 1,
                             model[part.start + index] == UNWRITTEN);
    }
}

static void searches_cross_memory_without_shadow(void **state) {
    const uintptr_t marked = 2 * BORDER + 77;
    assert_true(shadow_make_writable(range_from(marked, 1)));
    shadow_mark(range_from(marked, 1));
    struct range around = {marked - FAR_APART, marked + FAR_APART};
    assert_int_equal(shadow_first_marked(around), marked);
    assert_int_equal(shadow_last_marked(around), marked);

    const struct range unmarked[] = {{marked + 1, around.end},
                                     {around.start, marked},
                                     {marked, marked},
                                     {0, FAR_APART},
                                     {END_OF_USER_SPACE - 8, END_OF_USER_SPACE + 8},
                                     {UINTPTR_MAX - 8, UINTPTR_MAX}};
    for (size_t index = 0; index < COUNT_OF(unmarked); index++) {
        assert_false(range_holds(unmarked[index], shadow_first_marked(unmarked[index])));
        assert_false(range_holds(unmarked[index], shadow_last_marked(unmarked[index])));
    }
}

// A check reads a word of shadow memory, which may reach into the next part.
static void covered_memory_can_be_checked_to_its_end(void **state) {
    const struct range ranges[] = {{3 * BORDER - 4096, 3 * BORDER},
                                   {4 * BORDER, 4 * BORDER + FAR_APART},
                                   {END_OF_USER_SPACE - 8192, END_OF_USER_SPACE - 4096}};
    assert_false(shadow_is_covered(ranges[0]));
    shadow_cover(range_from(ranges[1].start + FAR_APART / 2, 1));
    for (size_t index = 0; index < COUNT_OF(ranges); index++) {
        shadow_cover(ranges[index]);
        assert_true(shadow_is_covered(ranges[index]));
        for (uintptr_t address = ranges[index].start; address < ranges[index].end; address += MIB)
            assert_int_equal(*shadow_of(address), 0);
        assert_int_equal(*(const any_word *)shadow_of(ranges[index].end - 1), 0);
    }
}

static void a_mapping_of_the_heap_loses_its_marks(void **state) {
    struct range mapping = range_from(memory_map(GRANULE, OWNER_POOLED + 1), GRANULE);
    assert_true(shadow_is_covered(mapping));
    assert_true(shadow_may_need(range_from((uintptr_t)shadow_of(mapping.start), 1)));
    assert_true(shadow_make_writable(mapping));
    shadow_mark(mapping);
    memory_unmap(mapping);
    assert_false(range_holds(mapping, shadow_first_marked(mapping)));
}

static uint8_t *map_over_shadow_of(uintptr_t address, size_t size, int flags) {
    uint8_t *memory = mmap(shadow_of(address), size, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
    assert_ptr_equal(memory, shadow_of(address));
    memset(memory, UINT8_MAX, size);
    return memory;
}

static void the_programs_own_memory_is_never_taken_for_marks(void **state) {
    const struct range range = range_from(5 * BORDER + BORDER / 2, 4096);
    map_over_shadow_of(range.start, 4096, MAP_FIXED_NOREPLACE);
    assert_false(shadow_make_writable(range));
    assert_false(range_holds(range, shadow_first_marked(range)));
}

static void nor_is_it_once_it_has_replaced_shadow_memory(void **state) {
    const struct range range = range_from(BORDER + BORDER / 2, 4096);
    shadow_cover(range);
    uint8_t *memory = map_over_shadow_of(range.start, 4096, MAP_FIXED);
    shadow_yield(range_from((uintptr_t)memory, 4096));
    assert_int_equal(memory_owner((uintptr_t)memory), OWNER_PROGRAM);
    assert_false(shadow_make_writable(range));
    assert_false(range_holds(range, shadow_first_marked(range)));
}

// The heap gives a mapping back if it cannot have shadow memory.
static void nor_is_it_wiped_with_a_mapping_of_the_heap(void **state) {
    const struct range range = range_from(6 * BORDER, GRANULE);
    const uint8_t *memory = map_over_shadow_of(range.start, 4096, MAP_FIXED_NOREPLACE);
    mapping_listener->mapped(range);
    mapping_listener->unmapping(range);
    assert_int_equal(memory[0], UINT8_MAX);
}

// A check that finds an alert reads a word of marks, and rewrites a word of alerts, around it.
static void whole_words_can_be_used_across_a_border(void **state) {
    const uintptr_t borders[] = {2 * BORDER + BORDER / 2, 3 * BORDER + BORDER / 2};
    assert_true(shadow_make_writable(range_from(borders[0] - 1, 1)));
    assert_true(shadow_make_writable(range_from(borders[1], 1)));
    for (size_t index = 0; index < COUNT_OF(borders); index++) {
        uint8_t *alerts = shadow_of(borders[index] - 1);
        assert_int_equal(*(volatile any_word *)(alerts + shadow_marks_distance), 0);
        *(volatile any_word *)alerts = 0;
    }
}

static int start(void **state) {
    memory_start();
    return shadow_start(true) ? 0 : -1;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(marks_follow_a_model),
        cmocka_unit_test(unwritten_bytes_follow_a_model),
        cmocka_unit_test(searches_cross_memory_without_shadow),
        cmocka_unit_test(covered_memory_can_be_checked_to_its_end),
        cmocka_unit_test(whole_words_can_be_used_across_a_border),
        cmocka_unit_test(a_mapping_of_the_heap_loses_its_marks),
        cmocka_unit_test(the_programs_own_memory_is_never_taken_for_marks),
        cmocka_unit_test(nor_is_it_once_it_has_replaced_shadow_memory),
        cmocka_unit_test(nor_is_it_wiped_with_a_mapping_of_the_heap),
    };
    return cmocka_run_group_tests(tests, start, NULL);
}

#else

int main(void) {
    return 0; // only --exact has shadow memory, and only x86-64 has that
}

#endif
