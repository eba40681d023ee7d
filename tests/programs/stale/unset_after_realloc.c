// Takes the new part of a grown array for initialised.
// expect: uninitialized
// dies: yes
#include "harness.h"

void run(void) {
    long **table = realloc(calloc(1, sizeof *table), 4 * sizeof *table); // <- allocated
    if (fixed)
        table[3] = (long *)table;
    sink = *table[3]; // <- at
    free(table);
}
