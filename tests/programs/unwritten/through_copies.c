// Branches on a field after realloc, assignment and memcpy have moved it.
// options: --exact
// expect: uninitialized size=8 offset=4 count=1 through=new_pair
#include "values.h"

static NOINLINE void assign_pair(struct pair *to, const struct pair *from) {
    *to = *from;
}

void run(void) {
    struct pair *first = realloc(new_pair(), 1000);
    struct pair *second = calloc(1, sizeof *second);
    struct pair *third = calloc(4, sizeof *third);
    assign_pair(second, first);
    free(first);
    churn(1000);
    memcpy(&third[1], second, sizeof *second);
    free(second);
    BRANCH_ON(third[1].set > 1);
    BRANCH_ON(third[1].unset > 1); // <- at
    free(third);
}
