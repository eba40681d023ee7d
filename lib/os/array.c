#include "os/array.h"

#include "os/memory.h"

#include <string.h>

bool array_grow(struct array *array, size_t bytes) {
    size_t capacity = align_up(larger(bytes, 2 * array->capacity), GRANULE);
    void *items = memory_map_internal(capacity);
    if (items == NULL)
        return false;
    struct array old = *array;
    if (old.items != NULL)
        memcpy(items, old.items, old.capacity);
    array->items = items;
    array->capacity = capacity;
    array_release(&old);
    return true;
}

void array_release(struct array *array) {
    memory_unmap_internal(array->items, array->capacity);
    *array = (struct array){0};
}
