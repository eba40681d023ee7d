// Frees a pointer deep inside a large block.
// expect: invalid-free offset=5242880
#include "harness.h"

void run(void) {
    char *block = malloc(8 << 20); // <- allocated
    if (!fixed)
        free(block + (5 << 20)); // <- at
    free(block);
}
