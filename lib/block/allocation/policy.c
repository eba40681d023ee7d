#include "block/allocation/policy.h"

#include "block/allocation/supply.h"

enum {
    OPENING_BLOCKS = 3000, // of the process, all guarded
    // Of those, from one site once there are threads, when closing a page interrupts every
    // processor.
    THREADED_OPENING_BLOCKS = 256,
    // The time budget: an initial number of guard pages, plus one for every BLOCKS_PER_GUARD_PAGE.
    ALLOWANCE = 1500,
    ALLOWANCE_FOR_NEW_SITES = 3000,
    BLOCKS_PER_GUARD_PAGE = 2048,
    // The memory budget: how many small guarded blocks may be live, as each takes a page.
    LIVE_LIMIT = 6000,
    LIVE_LIMIT_FOR_NEW_CODE = 24000,
};

#define SIZEABLE_BLOCK (16 * KIB)

static _Atomic uint64_t process_blocks; // an estimate once there are hot sites
static _Atomic uint64_t spent;
static _Atomic uint64_t guarded_blocks, sites, guarded_sites, hot_sites;
static bool sees_every_block;

static bool spend_from_budget(uint64_t blocks, uint64_t allowance) {
    if (spent >= allowance + blocks / BLOCKS_PER_GUARD_PAGE ||
        slots_totals().small_blocks >= LIVE_LIMIT)
        return false;
    spent++;
    return true;
}

static bool grant_guard_page(const struct site *site, uint64_t blocks, uint64_t before,
                             uint64_t ordinal, size_t size) {
    bool is_opening =
        blocks <= OPENING_BLOCKS && (__libc_single_threaded || ordinal <= THREADED_OPENING_BLOCKS);
    if (is_opening || size >= LARGE_BLOCK)
        return true;
    if (ordinal == 1 && site_details(site)->has_new_code)
        return slots_totals().small_blocks < LIVE_LIMIT_FOR_NEW_CODE;
    if (ordinal == 1)
        return spend_from_budget(blocks, ALLOWANCE_FOR_NEW_SITES);
    bool has_doubled = floor_log2(ordinal) != floor_log2(before);
    size_t first_blocks = size >= SIZEABLE_BLOCK ? COLD_BLOCKS : FIRST_BLOCKS;
    return (ordinal <= first_blocks || has_doubled) && spend_from_budget(blocks, ALLOWANCE);
}

// The count stops short of overflowing.
static uint32_t count_blocks(struct site *site, uint32_t weight) {
    uint32_t before = __atomic_load_n(&site->blocks, __ATOMIC_RELAXED);
    return before < INT32_MAX ? __atomic_fetch_add(&site->blocks, weight, __ATOMIC_RELAXED)
                              : before;
}

static bool may_skip_blocks(uint64_t blocks) {
    return blocks > OPENING_BLOCKS && !sees_every_block && settings.pages != PAGES_AFTER &&
           settings.pages != PAGES_BEFORE;
}

static struct choice choice_for_skipped(size_t size) {
    bool is_guarded = size >= LARGE_BLOCK && settings.pages == PAGES_AUTO;
    return (struct choice){.placement = is_guarded ? GUARD_AFTER : UNGUARDED,
                           .page_alignment = settings.page_alignment};
}

struct choice policy_choose(struct site *site, size_t size, uint32_t *countdown) {
    bool is_hot = site_is_hot(site);
    if (is_hot && *countdown != 0) {
        --*countdown;
        return choice_for_skipped(size);
    }
    // If the countdown has run out, this block stands for all that the next one will skip.
    bool restarts = *countdown == 0 && may_skip_blocks(process_blocks) &&
                    (is_hot || ordinal_is_ordinary(site->blocks + 1));
    if (restarts)
        *countdown = HOT_SAMPLING - 1;
    uint32_t share = restarts ? HOT_SAMPLING : 1;
    uint32_t weight = is_hot ? share : 1;
    uint64_t before = count_blocks(site, weight);
    uint64_t blocks = atomic_fetch_add(&process_blocks, share) + share;
    struct choice choice = {.page_alignment = settings.page_alignment,
                            .ordinal = before + weight,
                            .is_cold = before < COLD_BLOCKS};
    if (before == 0)
        sites++;
    if (settings.pages == PAGES_AFTER || settings.pages == PAGES_BEFORE) {
        choice.placement = settings.pages == PAGES_AFTER ? GUARD_AFTER : GUARD_BEFORE;
        return choice;
    }
    if (!is_hot && before >= HOT_BLOCKS && may_skip_blocks(blocks))
        site->run = (uint8_t)(FIRST_HOT_RUN + hot_sites++ % (RUN_COUNT - FIRST_HOT_RUN));
    if (settings.pages == PAGES_AUTO &&
        grant_guard_page(site, blocks, before, choice.ordinal, size))
        choice.placement = GUARD_AFTER;
    return choice;
}

void policy_see_every_block(void) {
    sees_every_block = true;
}

void policy_note_guarded(struct site *site) {
    guarded_blocks++;
    if (!__atomic_exchange_n(&site_details(site)->was_guarded, true, __ATOMIC_RELAXED))
        guarded_sites++;
}

struct coverage policy_coverage(void) {
    return (struct coverage){guarded_blocks, sites, guarded_sites};
}
