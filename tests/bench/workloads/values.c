// A cache of large values, as in a server: each request copies one in, or out into a reply.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REQUESTS = 4000, KEYS = 100, VALUE_SIZE = 200000 };

static unsigned char *copy_of(const unsigned char *value) {
    return memcpy(malloc(VALUE_SIZE), value, VALUE_SIZE);
}

int main(void) {
    static unsigned char *values[KEYS];
    static unsigned char input[VALUE_SIZE];
    unsigned long total = 0;
    for (int request = 0; request < REQUESTS; request++) {
        unsigned char **value = &values[request * 7 % KEYS];
        if (*value == NULL || request % 3 == 0) {
            memset(input, request, sizeof input);
            free(*value);
            *value = copy_of(input);
        }
        unsigned char *reply = copy_of(*value);
        for (size_t index = 0; index < VALUE_SIZE; index += 8)
            total += reply[index];
        free(reply);
    }
    for (int key = 0; key < KEYS; key++)
        free(values[key]);
    printf("%lu\n", total);
}
