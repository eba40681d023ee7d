// The program's own guard regions do not show in /proc/self/maps.
// expect: definite blocks=1 bytes=55
#include "harness.h"

#include <sys/mman.h>
#include <unistd.h>

enum { GUARD_INSTALL = 102 }; // older kernels refuse it, which leaves an ordinary mapping

void run(void) {
    size_t page = getpagesize();
    char *memory = mmap(NULL, 3 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *(void **)(memory + 2 * page) = malloc(10);
    madvise(memory + page, page, GUARD_INSTALL);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
