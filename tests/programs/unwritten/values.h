// What the programs about never-written memory share.
#pragma once

#include "harness.h"

struct pair {
    int set;
    int unset;
};

struct padded {
    char letter;
    long number;
};

__attribute__((unused)) static NOINLINE void act(void) {
    sink = sink + 1;
}

// A call cannot be made a conditional move.
#define BRANCH_ON(condition) ((condition) ? act() : (void)0)

// Only the correct twin gives these bytes a value.
static inline void *set_if_fixed(void *start, size_t size) {
    return hide(fixed ? memset(start, 0, size) : start);
}

static inline struct pair *new_pair(void) {
    struct pair *pair = (struct pair *)malloc(sizeof *pair);
    pair->set = 3;
    set_if_fixed(&pair->unset, sizeof pair->unset);
    return (struct pair *)hide(pair);
}

static inline struct padded *new_padded(void) {
    struct padded *padded = (struct padded *)malloc(sizeof *padded);
    padded->letter = 'a';
    padded->number = 4;
    return (struct padded *)hide(padded);
}

__attribute__((unused)) static NOINLINE void assign(struct padded *to, const struct padded *from) {
    *to = *from;
}

// Takes padding into a local variable, so that the code which comes next runs a step at a time.
static inline void start_following(struct padded *local) {
    struct padded *padded = new_padded();
    assign(local, padded);
    free(padded);
}

static inline void branch_on_each(const void *start, size_t size) {
    for (size_t index = 0; index < size; index++)
        BRANCH_ON(((const volatile char *)start)[index] == 7);
}
