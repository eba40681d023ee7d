// The live blocks of a dump, added up by site. Stacks with the same functions and lines are one
// site.
#pragma once

#include "features/dumps/analysis/dominators.h"
#include "features/dumps/analysis/filter.h"

// The blocks of one site under one root. All its lost blocks are one holding, and so are those
// that count as reachable without a root.
struct holding {
    struct amount amount;
    uint32_t nearest;  // the block with the shortest chain, whose head is the holder
    uint32_t farthest; // the length of the longest chain
};

struct site_total {
    const struct stack *stack;
    uint32_t index; // in order of appearance, however the list is sorted
    struct amount own;
    struct amount classes[LEAK_CLASS_COUNT];
    struct amount retained; // after sites_add_retained(); no block counts twice for one site
    GArray *holdings;       // after sites_add_holdings(); most bytes first
};

struct sites {
    const struct dump *dump;
    struct filter filter;
    GPtrArray *list;              // of struct site_total
    struct site_total **by_stack; // by the dump's index; NULL where no block was taken
    struct amount total;
};

enum ranking { BY_BYTES, BY_BLOCKS, BY_RETAINED };
_Static_assert(BY_BYTES == 0 && BY_BLOCKS == 1 && BY_RETAINED == 2,
               "--by=bytes|blocks|retained is parsed into these numbers");

// Sorted by bytes.
struct sites sites_find(const struct dump *dump, const struct filter *filter);
void sites_clear(struct sites *sites);

void sites_add_retained(struct sites *sites, const struct dominators *dominators);
void sites_add_holdings(struct sites *sites, const struct retention *retention);
void sites_sort(struct sites *sites, enum ranking ranking);

// NULL if the filter does not take the chunk.
static inline struct site_total *site_of(const struct sites *sites, const struct chunk *chunk) {
    return filter_takes_block(&sites->filter, chunk) ? sites->by_stack[chunk->site] : NULL;
}

static inline uint64_t site_weight(const struct site_total *site, enum ranking ranking) {
    if (ranking == BY_RETAINED)
        return site->retained.bytes;
    return ranking == BY_BLOCKS ? site->own.blocks : site->own.bytes;
}

// For sorting, with the larger first.
static inline int descending(uint64_t left, uint64_t right) {
    return (left < right) - (left > right);
}

// The frame that best names a site: the user's own, or else the first outside the system's
// libraries, or else the caller. The first `skipped` frames do not count. NULL for an empty stack.
const struct frame *site_frame(const struct stack *stack, size_t skipped);
