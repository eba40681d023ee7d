// Only a pointer into the block is left.
// expect: possible blocks=1 bytes=100
// options: --leaks=definite,indirect,possible
#include "harness.h"

void run(void) {
    char *block = malloc(100); // <- allocated
    root = block + (fixed ? 0 : 40);
}
