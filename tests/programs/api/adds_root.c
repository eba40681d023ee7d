// A shared mapping that is read-only is no root unless the program says so.
// expect: definite blocks=1 bytes=21
// memcheck: skip, as it does not know Heapward's requests
#include "harness.h"

#include <heapward/heapward.h>
#include <sys/mman.h>

void run(void) {
    void **page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    page[3] = malloc(21); // <- allocated
    mprotect(page, 4096, PROT_READ);
    heapward_add_root(page, 4096);
    if (!fixed)
        heapward_remove_root(page, 4096);
}
