// SIGTERM gets the damage check and the leak scan.
// expect: overrun size=5
// expect: definite blocks=1 bytes=7
// ends: 143
#include "harness.h"

#include <signal.h>

void run(void) {
    char *block = malloc(5); // <- allocated
    block[fixed ? 4 : 5] = 'x';
    root = block;
    static void *volatile other;
    other = malloc(7); // <- allocated
    if (!fixed)
        other = NULL;
    scrub();
    raise(SIGTERM);
}
