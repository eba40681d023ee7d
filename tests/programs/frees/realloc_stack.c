// Reallocates a local array.
// expect: invalid-free
#include "harness.h"

void run(void) {
    char local[16] = "";
    void *grown = realloc(fixed ? NULL : hide(local), 32); // <- at
    free(grown);
}
