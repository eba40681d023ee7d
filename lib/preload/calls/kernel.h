// For the calls that hand a program's pointer to the kernel, which no guard stops: it answers a
// guard page with EFAULT, and tells nobody. All of a buffer counts, however much of it is used.
#pragma once

#include "preload/calls/checked.h"

#include <sys/socket.h>

// As far as the kernel reads one: to its terminator, or PATH_MAX bytes.
void check_path(struct check *call, const char *path);

// 0 if it cannot be read. Only in a process that has our heap, and so our handler for faults.
socklen_t length_at(const socklen_t *place);

// A buffer whose size is in `*length`, where the kernel puts the size that it has used.
void check_sized_result(struct check *call, const void *to, const socklen_t *length);

// The kernel refuses a negative count before it touches anything.
ALWAYS_INLINE size_t bytes_of_signed(int count, size_t width) {
    return count < 0 ? 0 : (size_t)count * width;
}

// A call with one buffer. `check` is check_read or check_write.
#define BUFFER(type, name, parameters, arguments, check, start, length)                            \
    CHECKED(type, name, parameters, arguments, in_heap(start), check(call, start, length))

// A call that fills in `*result`.
#define RESULT(type, name, parameters, arguments)                                                  \
    BUFFER(type, name, parameters, arguments, check_write, result, sizeof *result)

// A call that reads `path`.
#define PATH(type, name, parameters, arguments)                                                    \
    CHECKED(type, name, parameters, arguments, in_heap(path), check_path(call, path))

#define PATH_AND_BUFFER(type, name, parameters, arguments, check, start, length)                   \
    CHECKED(type, name, parameters, arguments, in_heap(path) || in_heap(start),                    \
            (check_path(call, path), check(call, start, length)))
