// One thread copies a field, and another branches on the copy.
// options: --exact
// expect: uninitialized offset=4 count=1 through=new_pair
#include "values.h"

static struct pair *copy;

static void *make_copy(void *pair) {
    *copy = *(struct pair *)pair;
    return NULL;
}

void run(void) {
    struct pair *pair = new_pair();
    copy = calloc(1, sizeof *copy);
    run_in_thread(make_copy, pair);
    BRANCH_ON(copy->unset > 3); // <- at
    free(copy);
    free(pair);
}
