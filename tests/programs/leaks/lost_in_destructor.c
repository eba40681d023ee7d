// A destructor drops the last pointer.
// expect: definite blocks=1 bytes=10
#include "harness.h"

__attribute__((destructor)) static void destructor(void) {
    if (!fixed)
        root = NULL;
}

void run(void) {
    root = malloc(10); // <- allocated
}
