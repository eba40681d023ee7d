// Which blocks get a guard page. Bugs hide in code that runs seldom, so --pages=auto guards
// the first blocks of the process and of each site, and ever fewer from hot sites. It goes by
// counts alone, so that a run which fails will fail again.
#pragma once

#include "block/storage/slots.h"

// A hot site is looked at for only one in this many of a thread's blocks, as counting makes
// threads share cache lines.
enum { HOT_SAMPLING = 509 };

// Counts of a site's blocks.
enum {
    FIRST_BLOCKS = 4, // are guarded within the budget; the first of new code regardless
    COLD_BLOCKS = 16,
    HOT_BLOCKS = 128,
};

struct choice {
    enum placement placement;
    size_t page_alignment; // if it is guarded
    bool is_cold;
    uint64_t ordinal; // among the blocks of the site, from 1; only an estimate once that is hot
};

// Until it gets hot, a site is of interest only for its first blocks and when its count doubles.
// Recursive programs have most of their blocks in between.
static inline bool ordinal_is_ordinary(uint32_t ordinal) {
    return ordinal > FIRST_BLOCKS && ordinal < HOT_BLOCKS && (ordinal & (ordinal - 1)) != 0;
}

// Lets a small block go by if policy_choose() would not treat it specially, unless the thread's
// `countdown` has reached zero. Threads that race may count two blocks as one.
static inline bool policy_try_to_skip(struct site *site, uint32_t *countdown, bool *is_cold) {
    if (*countdown == 0)
        return false;
    if (UNLIKELY(!site_is_hot(site))) {
        uint32_t ordinal = __atomic_load_n(&site->blocks, __ATOMIC_RELAXED) + 1;
        if (!ordinal_is_ordinary(ordinal))
            return false;
        __atomic_store_n(&site->blocks, ordinal, __ATOMIC_RELAXED);
        *is_cold = ordinal <= COLD_BLOCKS;
    }
    --*countdown;
    return true;
}

// Counts a block against its site, and says where it should go.
struct choice policy_choose(struct site *site, size_t size, uint32_t *countdown);

// Keeps every site from becoming hot, so that each block is seen by policy_choose().
void policy_see_every_block(void);

void policy_note_guarded(struct site *site);

struct coverage {
    uint64_t guarded_blocks;
    uint64_t sites;
    uint64_t guarded_sites;
};
struct coverage policy_coverage(void);
