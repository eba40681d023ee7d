// Loses a string that libc allocated, many frames down.
// expect: definite blocks=1 through=asprintf
#include "harness.h"

void run(void) {
    char *text = NULL;
    sink = asprintf(&text, "%d", 42); // <- allocated
    if (fixed)
        free(text);
}
