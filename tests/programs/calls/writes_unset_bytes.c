// Writes out a block of which only half was set.
// expect: uninitialized size=64
#include "harness.h"

#include <fcntl.h>
#include <unistd.h>

void run(void) {
    char *block = malloc(64); // <- allocated
    memset(block, 0, fixed ? 64 : 32);
    sink = write(open("/dev/null", O_WRONLY), block, 64); // <- at
    free(block);
}
