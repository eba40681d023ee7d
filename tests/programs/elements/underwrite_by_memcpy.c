// CWE-124: copies to 8 elements before an array.
// expect: underrun access=write entries=1
// memcheck: skip, as the address is beyond its red zone
#include "harness.h"

void run(void) {
    element source[100] = {0};
    element *data = malloc(sizeof source);                 // <- allocated
    memcpy(data - (fixed ? 0 : 8), source, sizeof source); // <- at
    free(data);
}
