// Allocates more blocks than mprotect can guard, and then needs mappings of its own.
#include "harness.h"

#include <sys/mman.h>

enum { COUNT = 70000 };
static char *volatile blocks[COUNT];

void run(void) {
    for (int i = 0; i < COUNT; i++) {
        blocks[i] = malloc(16);
        REQUIRE(blocks[i] != NULL);
    }
    for (int i = 0; i < 500; i++) {
        int protection = i % 2 ? PROT_READ : PROT_NONE; // so that neighbours do not merge
        REQUIRE(mmap(NULL, 4096, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
    }
}
