// A set of addresses, as sorted ranges in bookkeeping memory. All zero is an empty one.
#pragma once

#include "os/array.h"

struct range_set {
    struct array ranges;
};

// False if there is no memory. The set is unchanged then.
bool range_set_add(struct range_set *set, struct range range);
bool range_set_remove(struct range_set *set, struct range range);

bool range_set_meets(const struct range_set *set, struct range range);

static inline bool range_set_holds(const struct range_set *set, uintptr_t address) {
    return range_set_meets(set, (struct range){address, address + 1});
}
