// An ignored block covers what it holds, and a scope ends where it says.
// expect: definite blocks=1 bytes=9
// memcheck: skip, as it does not know Heapward's requests
#include "harness.h"

#include <heapward/heapward.h>

void run(void) {
    void **holder = malloc(16);
    holder[0] = malloc(7);
    heapward_ignore_block(holder + 1);
    heapward_ignore_begin();
    heapward_ignore_begin();
    heapward_ignore_end();
    for (int i = 0; i < 5000; i++)
        hide(malloc(8));
    heapward_ignore_end();
    root = malloc(9); // <- allocated
    root = fixed ? root : NULL;
}
