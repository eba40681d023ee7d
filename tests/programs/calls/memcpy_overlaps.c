// Shifts an array with memcpy.
// expect: overlap
// memcheck: skip, as on x86-64 it takes memcpy for memmove
#include "harness.h"

void run(void) {
    char *block = calloc(1, 64);
    memcpy(block + (fixed ? 32 : 4), block, 32); // <- at
    free(block);
}
