// Overruns a block that is still reachable at exit.
// expect: overrun size=10 offset=10
#include "harness.h"

void run(void) {
    char *block = malloc(10); // <- allocated
    block[fixed ? 9 : 10] = 'x';
    root = block;
}
