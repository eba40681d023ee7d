// The stack may end at code without tables, but it names that code.
// expect: double-free
// flags: -fno-asynchronous-unwind-tables -fno-unwind-tables
#include "harness.h"

void run(void) {
    char *block = malloc(32); // <- allocated
    free(block);              // <- freed
    if (!fixed)
        free(block); // <- at
}
