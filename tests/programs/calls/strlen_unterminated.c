// Measures a string that has no terminator.
// expect: overrun access=read size=4
#include "harness.h"

void run(void) {
    char *text = malloc(4); // <- allocated
    memcpy(text, fixed ? "abc" : "abcd", 4);
    sink = (long)strlen(text); // <- at
    free(text);
}
