// Has the layout of basic.c, so that it takes its address, but other names and frames.
#include <stdlib.h>

static __thread void *volatile held[512];
static volatile int count;

void successor_lose(void) {
    volatile char frame[200];
    frame[0] = 1;
    count += malloc(24) != NULL;
}

void successor_hold(void) {
    held[500] = malloc(25);
}
