// Writes before a block that has a mapping of its own.
// expect: underrun size=4194304 offset=-1
#include "harness.h"

void run(void) {
    char *block = malloc(4 << 20); // <- allocated
    block[fixed ? 0 : -1] = 'x';   // <- at
    free(block);                   // <- noticed
}
