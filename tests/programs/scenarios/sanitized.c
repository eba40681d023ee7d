// Is built with a sanitizer, which has a heap of its own.
// flags: -fsanitize=address
#include "harness.h"

void run(void) {
    free(malloc(10));
}
