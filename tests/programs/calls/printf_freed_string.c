// Formats a freed string.
// expect: use-after-free access=read
#include "harness.h"

void run(void) {
    char line[16];
    char *name = strdup("name"); // <- allocated
    if (!fixed)
        free(name);                                  // <- freed
    snprintf(line, sizeof line, "%d %.4s", 1, name); // <- at
    if (fixed)
        free(name);
}
