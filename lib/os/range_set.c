#include "os/range_set.h"

#include <string.h>

// The index of the first range that ends after the address.
static size_t first_after(const struct range_set *set, uintptr_t address) {
    const struct range *ranges = set->ranges.items;
    size_t low = 0;
    for (size_t high = set->ranges.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (ranges[middle].end <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool replace(struct range_set *set, struct range range, bool is_member) {
    struct array *array = &set->ranges;
    size_t most_bytes = (array->count + 2) * sizeof range;
    if (range.start >= range.end)
        return true;
    if (most_bytes > array->capacity && !array_grow(array, most_bytes))
        return false;
    struct range *ranges = array->items;
    size_t first = first_after(set, range.start);
    size_t end = first;
    while (end < array->count && ranges[end].start < range.end)
        end++;

    struct range parts[3];
    size_t part_count = 0;
    if (first != end && ranges[first].start < range.start)
        parts[part_count++] = (struct range){ranges[first].start, range.start};
    if (is_member)
        parts[part_count++] = range;
    if (first != end && ranges[end - 1].end > range.end)
        parts[part_count++] = (struct range){range.end, ranges[end - 1].end};
    memmove(ranges + first + part_count, ranges + end, (array->count - end) * sizeof range);
    memcpy(ranges + first, parts, part_count * sizeof range);
    array->count += part_count - (end - first);
    return true;
}

bool range_set_add(struct range_set *set, struct range range) {
    return replace(set, range, true);
}

bool range_set_remove(struct range_set *set, struct range range) {
    return replace(set, range, false);
}

bool range_set_meets(const struct range_set *set, struct range range) {
    size_t index = first_after(set, range.start);
    return index < set->ranges.count &&
           ranges_meet(((const struct range *)set->ranges.items)[index], range);
}
