// Names a pool that was never created.
// options: --exact
// expect: invalid-free mismatch=pool count=1
#include "annotated.h"

void run(void) {
    char *memory = map_pages(PAGE);
    if (fixed)
        VALGRIND_CREATE_MEMPOOL(memory, 0, false);
    VALGRIND_DESTROY_MEMPOOL(memory); // <- at
}
