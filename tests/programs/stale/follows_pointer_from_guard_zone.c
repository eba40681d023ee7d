// Reads a pointer from past the end of an array, and crashes on it.
// expect: overrun
// dies: yes
#include "harness.h"

void run(void) {
    static char letter;
    char **pointers = malloc(sizeof *pointers);
    pointers[0] = &letter;
    sink = *pointers[fixed ? 0 : 1]; // <- at
    free(pointers);
}
