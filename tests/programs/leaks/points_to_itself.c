// A block does not keep itself reachable.
// expect: definite blocks=1 bytes=8
#include "harness.h"

void run(void) {
    void **block = malloc(8); // <- allocated
    *block = block;
    root = fixed ? block : NULL;
}
