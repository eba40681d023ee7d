// Frees the pointer that realloc has replaced.
// expect: double-free size=16
#include "harness.h"

void run(void) {
    char *block = malloc(16);         // <- allocated
    char *grown = realloc(block, 17); // <- freed
    if (!fixed)
        free(block); // <- at
    free(grown);
}
