#include "unit.h"

#include "block/allocation/joiner.h"

#include <string.h>

enum { PLACES = 300, CHUNK = 64, BASE = 1 << 20 };

static struct joiner joiner;
static bool is_owed[PLACES];
static size_t ranges_taken;

static void take(const struct range *ranges, size_t count) {
    ranges_taken += count;
    for (const struct range *range = ranges; range < ranges + count; range++) {
        assert_true(range->start < range->end);
        for (uintptr_t chunk = range->start; chunk < range->end; chunk += CHUNK) {
            assert_true(is_owed[(chunk - BASE) / CHUNK]);
            is_owed[(chunk - BASE) / CHUNK] = false;
        }
    }
}

static void gives_back_what_it_got_in_few_ranges(void **state) {
    uint64_t seed = 1;
    size_t fewest_ranges = 0;
    for (int round = 0; round < 2000; round++) {
        for (size_t count = random_below(&seed, JOINER_LIMIT + 1); count != 0;) {
            size_t place = random_below(&seed, PLACES);
            if (is_owed[place])
                continue;
            is_owed[place] = true;
            joiner_add(&joiner, range_from(BASE + place * CHUNK, CHUNK));
            count--;
        }
        for (size_t place = 0; place < PLACES; place++)
            fewest_ranges += is_owed[place] && (place == 0 || !is_owed[place - 1]);
        joiner_empty(&joiner, take);
        assert_null(memchr(is_owed, true, sizeof is_owed));
    }
    assert_in_range(ranges_taken, fewest_ranges, fewest_ranges + fewest_ranges / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(gives_back_what_it_got_in_few_ranges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
