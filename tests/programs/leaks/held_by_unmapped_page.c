// Unmaps the page that had the only pointer.
// expect: definite blocks=1 bytes=37
#include "harness.h"

#include <sys/mman.h>

void run(void) {
    void **page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *page = malloc(37); // <- allocated
    if (!fixed)
        munmap(page, 4096);
}
