// Loses a block of no bytes.
// expect: definite blocks=1 bytes=0
#include "harness.h"

void run(void) {
    root = malloc(0); // <- allocated
    if (!fixed)
        root = NULL;
}
