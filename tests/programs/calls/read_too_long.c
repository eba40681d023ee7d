// Lets the kernel write past a block.
// expect: overrun access=write size=10
#include "harness.h"

#include <fcntl.h>
#include <unistd.h>

void run(void) {
    char *block = malloc(10);                                         // <- allocated
    sink = read(open("/dev/zero", O_RDONLY), block, fixed ? 10 : 12); // <- at
    free(block);
}
