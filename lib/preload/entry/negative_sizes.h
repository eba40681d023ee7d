// --negative-sizes: an allocation whose size was probably meant as a signed number.
#pragma once

#include "preload/state/thread.h"
#include "stack/call.h"

static inline bool is_negative(size_t size) {
    return size > PTRDIFF_MAX;
}

// From inside, about a request that has failed.
void check_failed_request(const struct request *request);

// From outside, about arguments of which one is negative.
void check_calloc_arguments(const struct call *call, size_t count, size_t size);
