// Frees an unreadable mapping, which Heapward must not touch.
// expect: invalid-free
#include "harness.h"

#include <sys/mman.h>

void run(void) {
    void *page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!fixed)
        free(page); // <- at
}
