// The most bytes that were ever live at once.
#pragma once

#include "base/basics.h"

struct peak {
    uint64_t bytes;
    uint64_t margin; // how far off that can be
};

// It is closer with --dump, which follows every allocation.
struct peak peak_so_far(uint64_t live_bytes, size_t threads);
