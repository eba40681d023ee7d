// CWE-127: copies from 8 elements before an array.
// expect: underrun access=read
// memcheck: skip, as the address is beyond its red zone
#include "harness.h"

void run(void) {
    element copy[100];
    element *data = calloc(100, sizeof *data);         // <- allocated
    memcpy(copy, data - (fixed ? 0 : 8), sizeof copy); // <- at
    free(data);
}
