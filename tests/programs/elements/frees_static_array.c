// CWE-590: frees an array that is not on the heap.
// expect: invalid-free
#include "harness.h"

void run(void) {
    static element data[100];
    free(fixed ? malloc(sizeof data) : hide(data)); // <- at
}
