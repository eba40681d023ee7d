// Reads well beyond any guard zone.
// expect: overrun access=read size=32 offset=1000
// needs: pages
// memcheck: skip, as the address is beyond its red zone
#include "harness.h"

void run(void) {
    char *block = calloc(1, 32);          // <- allocated
    sink = block[fixed ? 31 : 1000] != 0; // <- at
    free(block);
}
