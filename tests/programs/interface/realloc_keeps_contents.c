// A block keeps its contents as it grows and shrinks through every kind of storage.
// expect: clean
#include "harness.h"

#include <malloc.h>

static unsigned char *resize(unsigned char *block, size_t from, size_t to) {
    unsigned char *moved = realloc(block, to);
    for (size_t i = 0; i < to; i++) {
        REQUIRE(i >= from || moved[i] == i % 251);
        moved[i] = i % 251;
    }
    return moved;
}

void run(void) {
    unsigned char *block = resize(memalign(256, 1), 0, 1);
    size_t size = 1;
    for (; size < 2 << 20; size = size * 3 + 1)
        block = resize(block, size, size * 3 + 1);
    for (; size > 3; size /= 3)
        block = resize(block, size, size / 3);
    free(block);
}
