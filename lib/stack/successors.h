// With more sites than the processor's caches hold, looking one up waits for memory twice: for the
// index, and then for the site. But a stack is mostly followed by one of the same few. So a site
// remembers the first that followed it, and they are fetched while the program goes on.
//
// A successor is kept as its distance in sites. An unused one is 0, and so the site itself.
// It is never replaced, so that threads soon stop writing to the site.
#pragma once

#include "stack/site.h"

ALWAYS_INLINE struct site *successor_of(struct site *site, size_t index) {
    intptr_t distance = __atomic_load_n(&site->successors[index], __ATOMIC_ACQUIRE);
    return (struct site *)((intptr_t)site + distance * (intptr_t)sizeof *site);
}

ALWAYS_INLINE void successors_prefetch(struct site *site) {
#pragma GCC unroll 4
    for (size_t index = 0; index < SUCCESSOR_COUNT; index++)
        __builtin_prefetch(successor_of(site, index));
}

// NULL if none has this fingerprint.
ALWAYS_INLINE struct site *successors_find(struct site *site, uint64_t fingerprint) {
    struct site *found = NULL;
#pragma GCC unroll 4
    for (size_t index = 0; index < SUCCESSOR_COUNT; index++) {
        struct site *successor = successor_of(site, index);
        found = TOSS_UP(successor->fingerprint == fingerprint) ? successor : found;
    }
    return found;
}

static inline void successors_add(struct site *site, const struct site *next) {
    intptr_t distance = ((intptr_t)next - (intptr_t)site) / (intptr_t)sizeof *site;
    for (size_t index = 0; index < SUCCESSOR_COUNT && distance == (int32_t)distance; index++) {
        if (successor_of(site, index) == site) {
            __atomic_store_n(&site->successors[index], (int32_t)distance, __ATOMIC_RELEASE);
            return;
        }
    }
}
