// A set of ranges, against an array with a flag for each address.
#include "unit.h"

#include "os/memory.h"
#include "os/range_set.h"

#include <stdlib.h>

enum { SPACE = 200, STEPS = 2000 };

static struct range random_range(void) {
    uintptr_t start = (uintptr_t)random() % SPACE;
    return (struct range){start, smaller(start + (uintptr_t)random() % 30, SPACE)};
}

static void agrees_with_flags(void **state) {
    struct range_set set = {0};
    bool flags[SPACE] = {false};
    for (int step = 0; step < STEPS; step++) {
        struct range changed = random_range();
        bool is_added = random() % 3 == 0;
        assert_true(is_added ? range_set_add(&set, changed) : range_set_remove(&set, changed));
        struct range asked = random_range();
        bool meets = false;
        for (uintptr_t address = 0; address < SPACE; address++) {
            flags[address] = range_holds(changed, address) ? is_added : flags[address];
            meets |= flags[address] && range_holds(asked, address);
            assert_int_equal(range_set_holds(&set, address), flags[address]);
        }
        assert_int_equal(range_set_meets(&set, asked), meets);
    }
    array_release(&set.ranges);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_flags)};
    memory_start();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
