// Branches on a field that was returned, passed by value, or kept outside the heap.
// options: --exact
// expect: uninitialized offset=4 count=4
#include "values.h"

static volatile int global;

static NOINLINE int field_of(const struct pair *pair) {
    return pair->unset;
}

static NOINLINE void take(struct pair pair) {
    BRANCH_ON(pair.unset == 77); // <- at
}

void run(void) {
    struct pair *pair = new_pair();
    BRANCH_ON(field_of(pair) > 3); // <- at
    take(*pair);

    global = pair->unset;
    act();
    BRANCH_ON(global != 0); // <- at

    struct pair local;
    memcpy(&local, pair, sizeof local);
    free(pair);
    BRANCH_ON(local.unset < 0); // <- at
}
