// CWE-122: fills 100 elements of an array of 50.
// expect: overrun access=write entries=1
#include "harness.h"

void run(void) {
    element *data = malloc((fixed ? 100 : 50) * sizeof *data); // <- allocated
    for (int i = 0; i < 100; i++)
        data[i] = 'C'; // <- faults
    free(data);
}
