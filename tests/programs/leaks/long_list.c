// Loses a list that is too long for a recursive mark.
// expect: definite blocks=1 bytes=16
// expect: indirect blocks=999999
// memcheck: skip, as it may take a part of so long a list for reachable
#include "harness.h"

void run(void) {
    for (int i = 0; i < 1000000; i++) {
        void **node = calloc(1, 16); // <- allocated
        *node = root;
        root = node;
    }
    if (!fixed)
        root = NULL;
}
