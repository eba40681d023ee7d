// The slow unwinder names the same lines.
// expect: double-free through=main
// options: --unwinder=libunwind
#include "harness.h"

void run(void) {
    char *block = malloc(32); // <- allocated
    free(block);              // <- freed
    if (!fixed)
        free(block); // <- at
}
