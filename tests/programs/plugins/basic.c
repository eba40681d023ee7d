// Allocates on behalf of the program that loads it.
#include <stdlib.h>

static __thread void *volatile held[512];
static volatile int count;

void plugin_lose(void) {
    count += malloc(21) != NULL;
}

void plugin_hold(void) {
    held[500] = malloc(22);
}

char *plugin_trade(char *block) {
    free(block);
    return malloc(23);
}
