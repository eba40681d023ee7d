// Reads a pointer from past the end of an array, and crashes on it.
// expect: overrun
// dies: yes
#include "harness.h"

void run(void) {
    static unsigned char letter;
    unsigned char **pointers = hide(malloc(sizeof *pointers));
    pointers[0] = &letter;
    sink = *pointers[fixed ? 0 : 1]; // <- at
    free(pointers);
}
