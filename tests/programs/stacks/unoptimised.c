// Code with frame pointers is called back from libc, which has none.
// expect: definite through=run
// options: --unwinder=verify
// flags: -O0 -fno-omit-frame-pointer
#include "harness.h"

static int compare(const void *left, const void *right) {
    void *block = malloc(10); // <- allocated
    free(fixed ? block : NULL);
    return *(const int *)left - *(const int *)right;
}

void run(void) {
    int numbers[] = {5, 3, 8, 1, 9, 2, 7};
    qsort(numbers, 7, sizeof *numbers, compare);
}
