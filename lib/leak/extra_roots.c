#include "leak/extra_roots.h"

#include "os/array.h"

static struct lock lock;
static struct array roots;

void extra_roots_add(struct range range) {
    lock_acquire(&lock);
    struct range *added = array_push(&roots, sizeof *added);
    if (added != NULL)
        *added = range;
    lock_release(&lock);
}

void extra_roots_remove(struct range range) {
    lock_acquire(&lock);
    struct range *ranges = roots.items;
    for (size_t index = roots.count; index-- > 0;) {
        if (ranges[index].start == range.start && ranges[index].end == range.end) {
            ranges[index] = ranges[--roots.count];
            break;
        }
    }
    lock_release(&lock);
}

const struct range *extra_roots(size_t *count) {
    *count = roots.count;
    return roots.items;
}

void extra_roots_each_lock(lock_action *action) {
    action(&lock);
}
