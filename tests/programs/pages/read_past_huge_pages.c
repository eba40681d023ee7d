// A site that fills its large blocks gets huge pages, and realloc then copies into them.
// needs: pages
// expect: overrun size=5242880 offset=5242880
#include "harness.h"

enum { SIZE = 3 << 20, GROWN = 5 << 20, ROUNDS = 4 };

void run(void) {
    for (int round = 1; round <= ROUNDS; round++) {
        char *block = calloc(1, SIZE);
        if (block[0] != 0 || block[SIZE - 1] != 0)
            abort();
        memset(block, round, SIZE);
        block = realloc(block, GROWN); // <- allocated
        if (block[0] != round || block[SIZE - 1] != round)
            abort();
        memset(block + SIZE, round, GROWN - SIZE);
        sink = (unsigned char)block[round == ROUNDS && !fixed ? GROWN : GROWN - 1]; // <- at
        free(block);
    }
}
