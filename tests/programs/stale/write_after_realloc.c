// Writes through the pointer that realloc has replaced.
// expect: use-after-free size=16 offset=3
#include "harness.h"

void run(void) {
    char *block = malloc(16);         // <- allocated
    char *grown = realloc(block, 17); // <- freed
    (fixed ? grown : block)[3] = 'x'; // <- faults
    free(grown);
}
