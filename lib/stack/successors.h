// With more sites than the processor's caches hold, looking one up waits for memory twice: for the
// index, and then for the site. But a stack is mostly followed by one of the same few. So a site
// remembers the first that followed it, and they are fetched while the program goes on.
//
// A successor is kept like a row of the index: its id below a tag from its fingerprint. So only the
// right one is waited for. It is never replaced, so that threads soon stop writing to the site.
#pragma once

#include "stack/site_index.h"

ALWAYS_INLINE uint32_t successor_row(const struct site *site, size_t index) {
    return __atomic_load_n(&site->successors[index], __ATOMIC_ACQUIRE);
}

// An unused row leads to the place of id 0, which stays in the cache.
ALWAYS_INLINE void successors_prefetch(const struct site *site) {
#pragma GCC unroll 4
    for (size_t index = 0; index < SUCCESSOR_COUNT; index++)
        __builtin_prefetch(site_on_shelf(successor_row(site, index) % (1U << SITE_ID_BITS)));
}

// NULL if none has this fingerprint.
ALWAYS_INLINE struct site *successors_find(const struct site *site, uint64_t fingerprint) {
    return site_among_rows((const site_row *)site->successors, fingerprint);
}

static inline void successors_add(struct site *site, const struct site *next) {
    uint32_t row = site_index_tag(next->fingerprint) | next->id;
    for (size_t index = 0; index < SUCCESSOR_COUNT && successor_row(site, index) != row; index++) {
        if (successor_row(site, index) == 0) {
            __atomic_store_n(&site->successors[index], row, __ATOMIC_RELEASE);
            return;
        }
    }
}
