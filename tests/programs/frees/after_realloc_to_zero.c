// Frees a block that realloc(block, 0) has freed.
// expect: double-free size=16
#include "harness.h"

void run(void) {
    char *block = malloc(16);       // <- allocated
    char *rest = realloc(block, 0); // <- freed
    free(fixed ? rest : block);     // <- at
}
