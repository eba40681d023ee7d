// More blocks are guarded than a process may have mappings.
// expect: overrun access=read
// options: --pages=after
// needs: guard regions
// memcheck: skip, as it takes too long
#include "harness.h"

enum { COUNT = 70000 };
static char *volatile blocks[COUNT];

void run(void) {
    for (int i = 0; i < COUNT; i++)
        blocks[i] = calloc(1, 16);                  // <- allocated
    sink = blocks[COUNT - 1][fixed ? 15 : 16] != 0; // <- at
}
