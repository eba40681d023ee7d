// Frees a stream that fclose has freed.
// expect: double-free
#include "harness.h"

void run(void) {
    FILE *stream = fopen("/dev/null", "r"); // <- allocated
    fclose(stream);                         // <- freed
    if (!fixed)
        free(stream); // <- at
}
