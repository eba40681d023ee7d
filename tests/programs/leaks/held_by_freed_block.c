// A pointer in a freed block keeps nothing reachable.
// expect: definite blocks=1 bytes=77
#include "harness.h"

void run(void) {
    void **holder = malloc(64);
    holder[4] = malloc(77); // <- allocated
    if (fixed)
        free(holder[4]);
    root = holder;
    free(holder);
}
