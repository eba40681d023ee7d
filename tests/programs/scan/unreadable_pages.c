// The scan passes over unreadable pages, in a block and in a mapping, and reads on behind them.
// expect: definite blocks=1 bytes=55
#include "harness.h"

#include <sys/mman.h>
#include <unistd.h>

static void hold_behind_hole(char *memory, size_t page) {
    *(void **)(memory + 2 * page) = malloc(10);
    REQUIRE(mprotect(memory + page, page, PROT_NONE) == 0);
}

void run(void) {
    static void *volatile block;
    size_t page = getpagesize();
    block = aligned_alloc(page, 3 * page);
    hold_behind_hole(block, page);
    hold_behind_hole(
        mmap(NULL, 3 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), page);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
