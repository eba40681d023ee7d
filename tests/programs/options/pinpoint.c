// The second run names the store behind damage that was found late.
// expect: overrun size=13 offset=13
// options: --pages=off --pinpoint
#include "harness.h"

void run(void) {
    char *block = malloc(13);     // <- allocated
    block[fixed ? 12 : 13] = 'x'; // <- at
    churn(1000);
    free(block);
}
