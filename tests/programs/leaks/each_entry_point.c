// Loses a block from each way of allocating.
// expect: definite blocks=8 entries=8
#include "harness.h"

#include <malloc.h>

void run(void) {
    void *blocks[8];
    blocks[0] = malloc(1);                    // <- allocated
    blocks[1] = calloc(1, 2);                 // <- allocated
    blocks[2] = realloc(NULL, 3);             // <- allocated
    blocks[3] = reallocarray(NULL, 2, 2);     // <- allocated
    blocks[4] = aligned_alloc(64, 64);        // <- allocated
    blocks[5] = memalign(128, 6);             // <- allocated
    blocks[6] = valloc(7);                    // <- allocated
    sink = posix_memalign(&blocks[7], 32, 8); // <- allocated
    for (int i = 0; fixed && i < 8; i++)
        free(blocks[i]);
}
