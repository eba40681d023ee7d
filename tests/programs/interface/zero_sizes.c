// Requests for nothing behave as in glibc.
// expect: clean
#include "harness.h"

void run(void) {
    void *blocks[] = {malloc(0), calloc(0, 8), calloc(8, 0), realloc(NULL, 0),
                      aligned_alloc(64, 0)};
    for (int i = 0; i < 5; i++)
        REQUIRE(blocks[i] != NULL && blocks[i] != blocks[(i + 1) % 5]);
    REQUIRE(realloc(blocks[0], 0) == NULL && reallocarray(blocks[1], 0, 8) == NULL);
    for (int i = 2; i < 5; i++)
        free(blocks[i]);
    free(NULL);
}
