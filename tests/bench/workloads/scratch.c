// Each request gets a buffer with room for the longest reply, and uses a little of it.
#include <stdio.h>
#include <stdlib.h>

enum { REQUESTS = 10000, ROOM = 256 * 1024, LINES = 100 };

int main(void) {
    unsigned long total = 0;
    for (int request = 0; request < REQUESTS; request++) {
        char *reply = malloc(ROOM);
        size_t length = 0;
        for (int line = 0; line < LINES; line++)
            length += (size_t)snprintf(reply + length, ROOM - length, "%d: %d\n", line, request);
        total += length + (unsigned char)reply[length / 2];
        free(reply);
    }
    printf("%lu\n", total);
}
