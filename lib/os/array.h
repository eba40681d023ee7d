// A growing array in bookkeeping memory. All zero is an empty one.
#pragma once

#include "base/basics.h"

struct array {
    void *items;
    size_t count;
    size_t capacity; // in bytes
};

bool array_grow(struct array *array, size_t bytes);
void array_release(struct array *array);

// Room for one more item, or NULL. It may move the others.
static inline void *array_push(struct array *array, size_t item_size) {
    size_t used = array->count * item_size;
    if (UNLIKELY(used + item_size > array->capacity) && !array_grow(array, used + item_size))
        return NULL;
    array->count++;
    return (char *)array->items + used;
}
