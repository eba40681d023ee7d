// CWE-761: frees the pointer with which it searched. The bad free does nothing.
// expect: invalid-free
// expect: definite blocks=1
#include "harness.h"

void run(void) {
    element *data = calloc(100, sizeof *data); // <- allocated
    data[6] = 'S';
    element *cursor = data;
    while (*cursor != 'S')
        cursor++;
    free(fixed ? data : cursor); // <- at
}
