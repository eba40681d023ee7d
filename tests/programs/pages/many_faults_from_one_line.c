// Faults on a hundred blocks at one line are one entry.
// expect: overrun entries=1 count=100
// options: --pages=after
#include "harness.h"

void run(void) {
    for (int i = 0; i < 100; i++) {
        char *block = calloc(1, 16);        // <- allocated
        sink = block[fixed ? 15 : 16] != 0; // <- at
        free(block);
    }
}
