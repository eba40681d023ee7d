// An overrun across many chunks is one finding, and the heap goes on working.
// expect: overrun size=40 entries=1
// memcheck: skip, as it does not survive this
#include "harness.h"

void run(void) {
    char *others[200];
    char *culprit = NULL;
    churn(200000);
    for (int i = 0; i < 200; i++) {
        others[i] = malloc(40);
        if (i == 100)
            culprit = malloc(40); // <- allocated
    }
    for (int i = 0; i < (fixed ? 40 : 600); i++)
        culprit[i] = 'x';
    for (int i = 0; i < 200; i++)
        free(others[i]);
    free(culprit);
    churn(200000);
}
