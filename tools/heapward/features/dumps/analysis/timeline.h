// The live bytes over time, for the sites that were largest at any moment.
#pragma once

#include "features/dumps/file/dump.h"

struct series {
    const struct stack *stack;
    uint64_t peak;
    uint64_t bytes[]; // for each of the dump's samples; 0 where a sample does not name the site
};

// Of struct series, highest peak first.
GPtrArray *timeline_series(const struct dump *dump);
