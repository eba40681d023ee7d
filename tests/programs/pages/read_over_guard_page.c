// Reads a page beyond the guard page of each new block, while all earlier ones are live.
// expect: overrun access=read size=32 offset=4200 count=300
// needs: pages
// memcheck: skip, as the address is beyond its red zone
#include "harness.h"

enum { BLOCKS = 300 };

void run(void) {
    char *blocks[BLOCKS];
    for (int index = 0; index < BLOCKS; index++) {
        blocks[index] = calloc(1, 32);                // <- allocated
        sink = blocks[index][fixed ? 31 : 4200] != 0; // <- at
    }
    for (int index = 0; index < BLOCKS; index++)
        free(blocks[index]);
}
