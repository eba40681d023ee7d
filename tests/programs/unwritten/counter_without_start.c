// Counts on from no value, and looks at the result much later.
// options: --exact
// expect: uninitialized offset=4 count=1
#include "values.h"

void run(void) {
    volatile struct pair *pair = new_pair();
    pair->unset++;
    churn(20000);
    BRANCH_ON(pair->unset == 1); // <- at
    free((void *)pair);
}
