// A lost cycle has one definite block.
// expect: definite blocks=1
// expect: indirect blocks=1
#include "harness.h"

void run(void) {
    void **first = malloc(8);  // <- allocated
    void **second = malloc(8); // <- allocated
    *first = second;
    *second = first;
    root = fixed ? first : NULL;
}
