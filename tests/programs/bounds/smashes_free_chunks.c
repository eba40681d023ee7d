// An overrun wipes the tags and links of the free chunks behind a block.
// expect: overrun size=200 entries=1
// options: --pages=off --quarantine=0
// memcheck: skip, as it does not survive this
#include "harness.h"

void run(void) {
    char *others[100];
    char *culprit = malloc(200); // <- allocated
    for (int i = 0; i < 100; i++)
        others[i] = malloc(200);
    for (int i = 0; i < 100; i++)
        free(others[i]);
    for (int i = 0; i < (fixed ? 200 : 2000); i++)
        culprit[i] = '\0';
    free(culprit);
    churn(100000);
}
