// CWE-416: reads the first element of a freed array.
// expect: use-after-free access=read offset=0
// needs: pages
#include "harness.h"

void run(void) {
    element *data = calloc(100, sizeof *data); // <- allocated
    if (!fixed)
        free(data);      // <- freed
    sink = data[0] != 0; // <- at
    if (fixed)
        free(data);
}
