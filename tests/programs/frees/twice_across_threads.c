// Two threads each believe that they own a block.
// expect: double-free size=32
#include "harness.h"

static void *release(void *block) {
    free(block); // <- freed
    return NULL;
}

void run(void) {
    char *block = malloc(32); // <- allocated
    run_in_thread(release, block);
    if (!fixed)
        free(block); // <- at
}
