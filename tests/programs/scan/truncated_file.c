// Reading the end of this mapping would raise SIGBUS.
// expect: definite blocks=1 bytes=55
#include "harness.h"

#include <sys/mman.h>
#include <unistd.h>

void run(void) {
    int file = memfd_create("data", 0);
    REQUIRE(ftruncate(file, 1 << 20) == 0);
    void **memory = mmap(NULL, 1 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    memory[0] = malloc(10);
    REQUIRE(ftruncate(file, 4096) == 0);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
