// Frees a string literal.
// expect: invalid-free
#include "harness.h"

void run(void) {
    free(fixed ? strdup("literal") : hide("literal")); // <- at
}
