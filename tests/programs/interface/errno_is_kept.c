// A call that succeeds leaves errno alone.
// expect: clean
#include "harness.h"

#include <errno.h>

void run(void) {
    for (size_t size = 1; size < 100 << 20; size *= 9) {
        errno = EDOM;
        free(realloc(malloc(size), size + 1));
        REQUIRE(errno == EDOM);
    }
}
