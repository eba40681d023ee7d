// The code that has copied padding many times copies a field without a value.
// options: --exact
// expect: uninitialized offset=8 count=1
#include "values.h"

void run(void) {
    struct padded *copy = new_padded();
    struct padded *whole = new_padded();
    for (int round = 0; round < 200000; round++)
        assign(copy, whole);
    struct padded *half = malloc(sizeof *half); // <- allocated
    half->letter = 'b';
    set_if_fixed(&half->number, sizeof half->number);
    assign(copy, half);
    BRANCH_ON(copy->number > 3); // <- at
    free(half);
    free(whole);
    free(copy);
}
