// abort gets the damage check.
// expect: overrun size=5
// ends: 134
#include "harness.h"

void run(void) {
    char *block = malloc(5); // <- allocated
    block[fixed ? 4 : 5] = 'x';
    root = block;
    abort();
}
