// Loses three blocks from one line.
// expect: definite blocks=3 bytes=300 entries=1 through=malloc
#include "harness.h"

void run(void) {
    for (int i = 0; i < 3; i++) {
        void *block = malloc(100); // <- allocated
        if (fixed)
            free(block);
    }
}
