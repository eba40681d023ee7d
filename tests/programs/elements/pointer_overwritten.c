// CWE-401: points its only pointer at another array.
// expect: definite blocks=1
#include "harness.h"

static element fallback[100];

void run(void) {
    root = calloc(100, sizeof(element)); // <- allocated
    if (fixed)
        free(root);
    root = fallback;
}
