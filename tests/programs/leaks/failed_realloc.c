// Overwrites its only pointer with the result of a realloc that fails.
// expect: definite blocks=1 bytes=10
#include "harness.h"

void run(void) {
    root = malloc(10); // <- allocated
    void *grown = realloc(root, PTRDIFF_MAX);
    if (grown != NULL || !fixed)
        root = grown;
}
