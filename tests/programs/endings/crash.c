// A crash gets the damage check, and is no finding itself.
// expect: overrun size=5
// ends: 139
// memcheck: skip, as it counts the crash
#include "harness.h"

void run(void) {
    char *block = malloc(5); // <- allocated
    block[fixed ? 4 : 5] = 'x';
    root = block;
    *(char *)hide(NULL) = 'x';
}
