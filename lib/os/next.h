// The function that one of Heapward's own hides: glibc's, or another preloaded library's.
#pragma once

#include "base/basics.h"

struct next_function {
    void *address;
    const char *name;
};

#define NEXT(function) NEXT_NAMED(__typeof__(function), #function)

#define NEXT_NAMED(type, symbol)                                                                   \
    ({                                                                                             \
        static struct next_function next __attribute__((section("next_functions"))) = {0, symbol}; \
        (type *)(LIKELY(next.address != NULL) ? next.address : next_resolve(&next));               \
    })

void *next_resolve(struct next_function *next);

// Resolving takes the loader's lock, which a signal handler or a forked child must not.
void next_resolve_all(void);
