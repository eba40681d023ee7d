// What has changed between two dumps, by site. Both must have been loaded with the same names.
#pragma once

#include "features/dumps/analysis/outside.h"
#include "features/dumps/analysis/sites.h"

struct change {
    int64_t blocks;
    int64_t bytes;
};

static inline struct change change_between(struct amount old, struct amount new) {
    return (struct change){(int64_t)(new.blocks - old.blocks), (int64_t)(new.bytes - old.bytes)};
}

// Holders are matched by their names.
struct holder_growth {
    const char *name;
    struct amount old;
    struct amount new;
    const struct holding *holding; // in the new dump, or NULL
};

struct site_growth {
    const struct stack *stack;
    struct amount old;
    struct amount new;
    GArray *holders; // largest growth first
};

struct growth {
    struct amount old;
    struct amount new;
    struct balance old_balance;
    GPtrArray *sites; // after growth_finish(): those that changed, largest growth first
    GHashTable *by_stack;
};

struct growth growth_new(void);
void growth_clear(struct growth *growth);

// Call sites_add_holdings() first. The old dump may be freed afterwards; the new one must stay.
void growth_add(struct growth *growth, const struct sites *sites, const struct retention *retention,
                bool is_new);
void growth_finish(struct growth *growth);
