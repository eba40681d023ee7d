// The fast paths write and check all of a wide guard zone, on both sides.
// expect: overrun count=200
// expect: underrun count=100
// options: --guard=32 --pages=off
// memcheck: skip, as the addresses are beyond its red zones
#include "harness.h"

enum { ROUNDS = 20000, BAD_ROUNDS = 100, GUARD = 32 };

void run(void) {
    for (long round = 0; round < ROUNDS; round++) {
        bool strays = !fixed && round >= ROUNDS - BAD_ROUNDS;
        long size = 1 + round * 37 % 1100;
        char *block = calloc(1, size);
        REQUIRE(block[0] == 0 && block[size - 1] == 0);
        block[strays ? size + round % GUARD : size - 1] = 'x';
        block = realloc(block, size / 2 + 1);
        block[strays ? size / 2 + GUARD : 0] = 'x';
        free(block);
        block = malloc(size);
        block[strays ? -1 - round % GUARD : 0] = 'x';
        free(block);
    }
}
