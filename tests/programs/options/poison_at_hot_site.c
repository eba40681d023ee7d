// The fast paths fill a freed block with the chosen byte, and see a write to it.
// expect: use-after-free count=100
// expect in exact: use-after-free
// options: --poison=165 --pages=off --quarantine=64K
// memcheck: skip, as it reads freed blocks to see the poison
#include "harness.h"

enum { ROUNDS = 20000, FIRST_BAD_ROUND = 10000, BAD_ROUNDS = 100 };

void run(void) {
    for (long round = 0; round < ROUNDS; round++) {
        long size = 1 + round * 37 % 1100;
        unsigned char *block = calloc(1, size); // <- allocated
        free(block);                            // <- freed
        if (fixed || round < FIRST_BAD_ROUND || round >= FIRST_BAD_ROUND + BAD_ROUNDS)
            continue;
        for (long index = 0; index < size; index++)
            REQUIRE(block[index] == 165);
        block[round % size] = 'x';
    }
}
