// Indexes a table with a field.
// options: --exact
// expect: uninitialized offset=4 count=1
#include "values.h"

void run(void) {
    static volatile int table[8];
    struct pair *pair = new_pair();
    table[pair->unset & 7] = 1; // <- at
    free(pair);
}
