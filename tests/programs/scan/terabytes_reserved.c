// Only the touched pages of a vast mapping are read.
// expect: definite blocks=1 bytes=55
// memcheck: skip, as it cannot map so much
#include "harness.h"

#include <sys/mman.h>

void run(void) {
    size_t size = 2UL << 40;
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    char *memory = NULL;
    while ((memory = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, -1, 0)) == MAP_FAILED)
        size /= 2;
    *(void **)(memory + size / 2) = malloc(10);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
