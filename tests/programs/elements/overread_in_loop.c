// CWE-126: reads 99 elements of an array of 50.
// expect: overrun access=read
// needs: pages
#include "harness.h"

void run(void) {
    element *data = calloc(fixed ? 100 : 50, sizeof *data); // <- allocated
    for (int i = 0; i < 99; i++)
        sink = data[i] != 0; // <- at
    free(data);
}
