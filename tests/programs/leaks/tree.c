// Loses the top of a tree.
// expect: definite blocks=1 bytes=16
// expect: indirect blocks=30 bytes=480
#include "harness.h"

static void *grow(int height) {
    void **node = calloc(2, sizeof *node); // <- allocated
    for (int i = 0; height > 0 && i < 2; i++)
        node[i] = grow(height - 1);
    return node;
}

void run(void) {
    root = grow(4);
    if (!fixed)
        root = NULL;
}
