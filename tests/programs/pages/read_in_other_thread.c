// A second thread reads a freed block.
// expect: use-after-free access=read
// needs: pages
#include "harness.h"

static void *look(void *block) {
    sink = *(char *)block != 0; // <- at
    return NULL;
}

void run(void) {
    char *block = calloc(1, 32); // <- allocated
    if (!fixed)
        free(block); // <- freed
    run_in_thread(look, block);
    if (fixed)
        free(block);
}
