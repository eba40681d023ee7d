// Each kind of place.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "harness.h"

#include <heapward/heapward.h>

static struct heapward_description at(const void *address) {
    struct heapward_description description;
    heapward_describe(address, &description);
    return description;
}

void run(void) {
    char *block = malloc(40);
    struct heapward_description inside = at(block + 12);
    REQUIRE(inside.place == HEAPWARD_LIVE_BLOCK && inside.block == block);
    REQUIRE(inside.size == 40 && inside.offset == 12 && inside.freed[0] == NULL);
    REQUIRE((uintptr_t)inside.allocated[0] - (uintptr_t)run < 64);
    REQUIRE(strcmp(inside.text, "12 bytes inside a live block of 40 bytes, from malloc") == 0);
    REQUIRE(at(block + 41).place == HEAPWARD_GUARD_ZONE);
    free(hide(block));
    REQUIRE(at(block).place == HEAPWARD_FREED_BLOCK && at(block).freed[0] != NULL);
    REQUIRE(at(&inside).place == HEAPWARD_NOT_HEAP && at(NULL).place == HEAPWARD_NOT_HEAP);
}
