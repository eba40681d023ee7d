// What the checked libc calls have in common. `call` is the function's name, a string constant.
#pragma once

#include "block/lookup.h"

// Each reports, unless the library itself is the caller.
void report_access(const char *call, const void *start, size_t length, enum access access);
void report_overlap(const char *call, const void *destination, const void *source, size_t length);

// Reports whole words of a live block in the range that the program has never written.
void check_written(const char *call, const void *start, size_t length);

ALWAYS_INLINE void check_access(const char *call, const void *start, size_t length,
                                enum access access) {
    if (UNLIKELY(length > room_at(start)))
        report_access(call, start, length, access);
}
