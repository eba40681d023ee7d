// CWE-122: copies 11 elements into an array of 10.
// expect: overrun access=write entries=1
#include "harness.h"

void run(void) {
    element source[11] = {0};
    element *data = malloc((fixed ? 11 : 10) * sizeof *data); // <- allocated
    memmove(data, source, sizeof source);                     // <- at
    free(data);
}
