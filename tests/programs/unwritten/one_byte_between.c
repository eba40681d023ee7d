// Branches on the one byte that a loop has skipped.
// options: --exact
// expect: uninitialized size=40 offset=13 count=1
#include "values.h"

void run(void) {
    volatile char *block = malloc(40); // <- allocated
    for (int index = 0; index < 40; index++) {
        if (fixed || index != 13)
            block[index] = 1;
    }
    for (int index = 0; index < 40; index++)
        BRANCH_ON(block[index] == 5); // <- at
    free((void *)block);
}
