// With the widest guard zones a small block's chunk is larger than a run of the heap.
// options: --guard=64K
// expect: clean
#include "harness.h"

void run(void) {
    char *kept[8] = {0};
    for (int i = 0; i < 4000; i++) {
        free(kept[i % 8]);
        kept[i % 8] = calloc(1, 1 + i % 500);
    }
    for (int i = 0; i < 8; i++)
        free(kept[i]);
}
