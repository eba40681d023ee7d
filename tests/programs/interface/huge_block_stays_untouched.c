// Pages of a huge block that the program leaves alone cost no memory.
// expect: clean
// memcheck: skip, as it measures the process
#include "harness.h"

void run(void) {
    size_t size = 1UL << 30;
    char *plain = malloc(size);
    char *zeroed = calloc(1, size);
    REQUIRE(plain != NULL && zeroed != NULL && zeroed[size / 2] == 0);
    plain[size / 2] = 'x';
    char *grown = realloc(plain, size + size / 2);
    REQUIRE(grown != NULL && grown[size / 2] == 'x');
    free(grown);
    free(zeroed);
    REQUIRE(process_figure("VmHWM") < 100 << 20);
}
