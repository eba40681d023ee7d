// Branches on the byte that realloc has added.
// options: --exact
// expect: uninitialized size=11 offset=10 count=1
#include "values.h"

void run(void) {
    char *block = realloc(calloc(1, 10), 11); // <- allocated
    set_if_fixed(block + 10, 1);
    branch_on_each(block, 10);
    BRANCH_ON(block[10] != 0); // <- at
    free(block);
}
