// A million findings from one line are one entry.
// expect: double-free entries=1 count=1000000
// memcheck: skip, as it takes too long
#include "harness.h"

void run(void) {
    char *block = malloc(32); // <- allocated
    free(block);              // <- freed
    for (int i = 0; i < (fixed ? 0 : 1000000); i++)
        free(block); // <- at
}
