// Sorts the live blocks into Memcheck's classes, and adds them up by site.
#pragma once

#include "leak/mark.h"

struct leak_scan {
    const struct root_sources *sources;
    block_filter *is_exempt; // blocks that are somebody else's business, and are left out
    // They are what a forked child has inherited, and nobody needs their marks.
    bool exempts_only_inherited;
    unsigned listed_classes; // a bit for each class to make groups for

    struct amount totals[LEAK_CLASS_COUNT];
    struct array groups; // of struct leak_entry; the caller releases it
};

// Tells groups apart, and is never 0.
static inline uint64_t leak_group_key(uint32_t leak_class, uint32_t site, uint32_t holder) {
    return (uint64_t)holder << 32 | (uint64_t)site << 3 | (leak_class + 1);
}

// Returns why the result cannot be trusted, or NULL.
const char *leaks_scan(struct leak_scan *scan);
