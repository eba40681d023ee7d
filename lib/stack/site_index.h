// Finds a site by its fingerprint, without a lock and without writing anything.
//
// The index is a hash table with open addressing. Only the holder of the sites' lock adds to it. A
// reader that races with that may miss a site, and then looks again under the lock.
#pragma once

#include "stack/site.h"

// A row is 0, or a site's id below some bits of its fingerprint. A search starts at a group of
// rows.
enum { ROWS_PER_GROUP = 4 };
typedef _Atomic uint32_t site_row;

// The address of the rows, and above it the logarithm of their number. 0 while there are none.
extern _Atomic uint64_t site_index INTERNAL;

// What a retired site has in its place.
static inline uint64_t retired_fingerprint(uint64_t fingerprint) {
    return fingerprint ^ 1;
}

static inline site_row *site_index_rows(uint64_t index) {
    return (site_row *)(index & ADDRESS_MASK);
}

static inline size_t site_index_first_row(uint64_t index, uint64_t fingerprint) {
    return align_down(fingerprint >> (64 - (index >> ADDRESS_BITS)), ROWS_PER_GROUP);
}

// A row's exclusive-or with this is its id if the fingerprints agree, and otherwise too large. It
// is never 0, which keeps vacant rows from agreeing.
static inline uint32_t site_index_tag(uint64_t fingerprint) {
    return ((uint32_t)fingerprint | 1U << 31) >> SITE_ID_BITS << SITE_ID_BITS;
}

// Whether there are too many sites to expect one in the processor's caches.
static inline bool site_index_is_large(void) {
    return atomic_load_explicit(&site_index, memory_order_relaxed) >> ADDRESS_BITS >= 16;
}

// NULL if there is no such site, or it is retired.
struct site *site_index_find(uint64_t fingerprint);

// NULL if no row of the group has the site, or by chance another has its tag. No branch waits for
// the rows, so the processor goes on with other work while they come from memory.
ALWAYS_INLINE struct site *site_among_rows(const site_row *group, uint64_t fingerprint) {
    size_t id = SIZE_MAX;
#pragma GCC unroll 4
    for (size_t row = 0; row < ROWS_PER_GROUP; row++)
        id = smaller(id, atomic_load_explicit(&group[row], memory_order_acquire) ^
                             site_index_tag(fingerprint));
    if (UNLIKELY(id >> SITE_ID_BITS != 0))
        return NULL;
    struct site *site = site_on_shelf((uint32_t)id);
    return LIKELY(site->fingerprint == fingerprint) ? site : NULL;
}

// Like site_index_find(), but it misses the few sites that are not in their first group of rows.
ALWAYS_INLINE struct site *site_index_find_quickly(uint64_t fingerprint) {
    uint64_t index = atomic_load_explicit(&site_index, memory_order_acquire);
    if (UNLIKELY(index == 0))
        return NULL;
    return site_among_rows(site_index_rows(index) + site_index_first_row(index, fingerprint),
                           fingerprint);
}

// To be called before each site_index_add(). False if there is no memory.
bool site_index_make_room(void);
void site_index_add(const struct site *site);
