// Frees a block again after many others of its size have come and gone.
// expect: double-free size=32
#include "harness.h"

void run(void) {
    char *block = malloc(32); // <- allocated
    free(block);              // <- freed
    churn(5000);
    if (!fixed)
        free(block); // <- at
}
