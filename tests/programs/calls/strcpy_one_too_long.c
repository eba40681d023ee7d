// Leaves no room for the terminator; the damage is not reported a second time.
// expect: overrun access=write size=5 count=1
#include "harness.h"

void run(void) {
    char *text = malloc(fixed ? 6 : 5); // <- allocated
    strcpy(text, "hello");              // <- at
    free(text);
}
