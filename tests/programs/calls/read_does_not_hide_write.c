// The string is read from before its block, and was written there first.
// expect: underrun entries=2 offset=-8
// memcheck: skip, as it counts each byte
#include "harness.h"

void run(void) {
    char *block = calloc(1, 100); // <- allocated
    char *text = fixed ? block : block - 8;
    for (int i = 0; i < 50; i++)
        text[i] = 'x';
    sink = (long)strlen(text);
    free(block);
}
