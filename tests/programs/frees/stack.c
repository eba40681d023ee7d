// Frees a local array.
// expect: invalid-free
#include "harness.h"

void run(void) {
    char local[64] = "";
    free(fixed ? NULL : hide(local + 32)); // <- at
}
