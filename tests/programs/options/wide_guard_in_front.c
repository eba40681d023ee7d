// The zone in front is as wide as the one behind.
// expect: underrun size=16 offset=-1000
// options: --guard=1K
// memcheck: skip, as the address is beyond its red zone
#include "harness.h"

void run(void) {
    char *block = malloc(16); // <- allocated
    block[fixed ? 0 : -1000] = 'x';
    free(block);
}
