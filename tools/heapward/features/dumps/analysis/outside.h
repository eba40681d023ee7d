// Memory that the program keeps outside the heap, where a dump has no blocks to show.
#pragma once

#include "features/dumps/file/dump.h"

// A dump's bytes on both sides, whatever the filters.
struct balance {
    bool is_known; // a dump from an earlier release does not tell
    uint64_t heap;
    uint64_t outside;
};

struct balance balance_of(const struct dump *dump);

// What to tell the user if most of the memory, or of its growth, lies outside the heap; else NULL.
// To be freed.
char *advice_on_size(const struct dump *dump);
char *advice_on_growth(struct balance old, const struct dump *new);
