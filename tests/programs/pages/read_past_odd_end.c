// Reads the byte after a block of an odd size.
// expect: overrun access=read size=13 offset=13
// options: --pages=after --align=1
#include "harness.h"

void run(void) {
    char *block = calloc(1, 13);        // <- allocated
    sink = block[fixed ? 12 : 13] != 0; // <- at
    free(block);
}
