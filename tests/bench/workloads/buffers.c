// Buffers of 4 KiB to 4 MiB are filled, grown, copied and dropped, as in a codec or a server.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 32, ROUNDS = 2500 };

int main(void) {
    static unsigned char *slots[SLOTS];
    uint64_t state = 1;
    unsigned long total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        size_t size = (2048 + (state >> 20) % 2048) << (state >> 40) % 10;
        unsigned char *buffer = memset(malloc(size), round, size);
        unsigned char *grown = realloc(buffer, 2 * size);
        if (grown == NULL)
            abort();
        memcpy(grown + size, grown, size);
        total += grown[size + size / 2];
        free(slots[(state >> 50) % SLOTS]);
        slots[(state >> 50) % SLOTS] = grown;
    }
    for (int i = 0; i < SLOTS; i++)
        free(slots[i]);
    printf("%lu\n", total);
}
