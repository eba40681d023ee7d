// _exit gets the damage check and the leak scan, and flushes nothing.
// expect: overrun size=5
// expect: definite blocks=1 bytes=7
// ends: 3
#include "harness.h"

#include <unistd.h>

void run(void) {
    char *block = malloc(5); // <- allocated
    block[fixed ? 4 : 5] = 'x';
    root = block;
    static void *volatile other;
    other = malloc(7); // <- allocated
    if (!fixed)
        other = NULL;
    scrub();
    printf("never flushed");
    _exit(3);
}
