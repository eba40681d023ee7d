// The most bytes that were ever live at once.
#pragma once

#include "base/basics.h"

struct peak {
    uint64_t bytes;
    uint64_t margin; // how much higher the true peak can have been; UINT64_MAX if there is no bound
};

struct peak peak_so_far(uint64_t live_bytes);
