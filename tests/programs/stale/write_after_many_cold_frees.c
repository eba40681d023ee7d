// The first blocks of a site get the whole quarantine too.
// expect: use-after-free size=200 offset=3
// options: --pages=off
// memcheck: skip, as its own quarantine is what would be tested
#include "harness.h"

#define FREE_A_MEGABYTE()                                                                          \
    for (int i = 0; i < 10; i++)                                                                   \
    free(hide(malloc(100000)))

void run(void) {
    char *block = malloc(200); // <- allocated
    free(hide(block));
    FREE_A_MEGABYTE();
    FREE_A_MEGABYTE();
    FREE_A_MEGABYTE();
    FREE_A_MEGABYTE();
    if (!fixed)
        block[3] = 'x';
}
