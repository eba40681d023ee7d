// What a possibly lost block holds is possibly lost too.
// expect: possible blocks=2 bytes=72
// options: --leaks=definite,indirect,possible
#include "harness.h"

void run(void) {
    void **holder = calloc(1, 64); // <- allocated
    holder[0] = malloc(8);         // <- allocated
    root = holder + (fixed ? 0 : 2);
}
