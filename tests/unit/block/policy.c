#include "blocks.h"

#include "block/allocation/policy.h"

static uint32_t countdown;

static size_t guarded_among(struct site *site, size_t size, size_t blocks) {
    size_t guarded = 0;
    while (blocks-- > 0)
        guarded += policy_choose(site, size, &countdown).placement != UNGUARDED;
    return guarded;
}

static void guard_pages_go_where_code_runs_seldom(void **state) {
    struct site hot = {0};
    assert_int_equal(guarded_among(&hot, 16, 3000), 3000);
    assert_in_range(guarded_among(&hot, 16, 1000000), 1, 10);
    assert_true(site_is_hot(&hot));
    assert_int_equal(guarded_among(&hot, LARGE_BLOCK, 100), 100);
    assert_int_equal(guarded_among(&(struct site){0}, 16, 4), 4);

    size_t guarded = 0;
    for (int index = 0; index < 100000; index++)
        guarded += guarded_among(&(struct site){0}, 16, 1);
    assert_in_range(guarded, 2500, 4000);
    struct path path = {.steps = (uint64_t[]){(uintptr_t)guarded_among}, .length = 1};
    assert_int_equal(guarded_among(site_intern("new code", &path), 16, 1), 1);
}

// Most of such a site's blocks are skipped, and must earn and spend the budget all the same.
static void sites_that_never_get_hot_keep_their_share(void **state) {
    size_t guarded = 0;
    size_t skipped = 0;
    // Earns back what the first test has overspent, and spends the rest.
    guarded_among(&(struct site){0}, 16, 4000000);
    while (guarded_among(&(struct site){.blocks = 1}, 16, 1) != 0)
        continue;
    for (int index = 0; index < 20480; index++) {
        struct site site = {.blocks = 1}; // a new site would have an allowance of its own
        for (int block = 0; block < 100; block++) {
            bool is_cold = false;
            if (policy_try_to_skip(&site, &countdown, &is_cold)) {
                skipped++;
                assert_int_equal(is_cold, site.blocks <= 16);
            } else {
                guarded += guarded_among(&site, 16, 1);
            }
        }
        assert_false(site_is_hot(&site));
    }
    assert_in_range(skipped, 20480 * 92, 20480 * 93);
    assert_in_range(guarded, 995, 1005); // one for every 2048 blocks

    struct site site = {.blocks = 1};
    for (uint64_t ordinal = 2; ordinal <= 128; ordinal++) {
        struct choice choice = policy_choose(&site, 16, &countdown);
        assert_int_equal(choice.is_cold, ordinal <= 16);
        assert_int_equal(choice.ordinal, ordinal);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(guard_pages_go_where_code_runs_seldom),
                                       cmocka_unit_test(sites_that_never_get_hot_keep_their_share)};
    return cmocka_run_group_tests(tests, start_blocks, NULL);
}
