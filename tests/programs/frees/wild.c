// Frees an address where nothing is mapped.
// expect: invalid-free
#include "harness.h"

void run(void) {
    free(fixed ? NULL : (void *)0x12345670); // <- at
}
