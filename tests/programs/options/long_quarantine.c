// A larger quarantine remembers a block for longer.
// expect: use-after-free size=48
// options: --quarantine=128M --pages=off
// memcheck: skip, as its queue is shorter
#include "harness.h"

void run(void) {
    char *block = malloc(48); // <- allocated
    if (!fixed)
        free(block); // <- freed
    for (int i = 0; i < 40000; i++)
        free(malloc(1000));
    block[0] = 'x';
    if (fixed)
        free(block);
}
