// Sets one bit field, and branches on its neighbour.
// options: --exact
// expect: uninitialized offset=0 count=1
#include "values.h"

struct style {
    unsigned bold : 1;
    unsigned dim : 1;
};

void run(void) {
    volatile struct style *style = malloc(sizeof *style); // <- allocated
    if (fixed)
        style->dim = 0;
    style->bold = 1;
    BRANCH_ON(style->bold);
    BRANCH_ON(style->dim); // <- at
    free((void *)style);
}
