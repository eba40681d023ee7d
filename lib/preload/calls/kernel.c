#include "preload/calls/kernel.h"

#include "preload/calls/measure.h"

#include <limits.h>

void check_path(struct check *call, const char *path) {
    check_string(call, path, PATH_MAX, 1);
}

// A word around it may be loaded, but none that reaches into the next page.
socklen_t length_at(const socklen_t *place) {
    uintptr_t word = align_down((uintptr_t)place, sizeof word);
    if (place == NULL || (uintptr_t)place % sizeof *place != 0)
        return 0;
    return (socklen_t)(careful_load(word) >> ((uintptr_t)place - word) * CHAR_BIT);
}

void check_sized_result(struct check *call, const void *to, const socklen_t *length) {
    check_write(call, length, sizeof *length);
    if (in_heap(to))
        check_write(call, to, bytes_of_signed((int)length_at(length), 1));
}
