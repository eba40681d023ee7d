// Writes before a page-aligned block.
// expect: underrun size=100 offset=-1
#include "harness.h"

#include <malloc.h>

void run(void) {
    char *block = valloc(100); // <- allocated
    block[fixed ? 0 : -1] = 'x';
    free(block);
}
