// CWE-127: starts to read an array two elements early.
// expect: underrun access=read
// options: --pages=before
#include "harness.h"

void run(void) {
    element *data = calloc(100, sizeof *data); // <- allocated
    for (int i = fixed ? 0 : -2; i < 98; i++)
        sink = data[i] != 0; // <- at
    free(data);
}
