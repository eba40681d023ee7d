// Tells which pages a forked child may have changed: all but those that it still shares.
#pragma once

#include "base/basics.h"

// A window on /proc/self/pagemap.
struct changed_pages {
    int descriptor;
    struct range window;
    uint64_t entries[128];
};

// In a new child, whose parent will check what it has inherited.
void changed_pages_start(void);

// Before a fork, after which a page that has been changed is shared again.
void changed_pages_stop(void);

bool changed_pages_are_known(void);

// False if they are not known, or the kernel does not tell.
bool changed_pages_open(struct changed_pages *pages);
void changed_pages_close(struct changed_pages *pages);

// Quickest if the addresses ascend.
bool changed_pages_meet(struct changed_pages *pages, struct range range);
