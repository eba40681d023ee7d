// A guarded block is a block like any other to the leak scan.
// expect: definite blocks=1 bytes=24
// expect: indirect blocks=1 bytes=40
// options: --pages=after
#include "harness.h"

void run(void) {
    void **holder = calloc(1, 24); // <- allocated
    holder[2] = malloc(40);        // <- allocated
    root = fixed ? holder : NULL;
}
