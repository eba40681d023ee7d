// The process ends when its last thread does, after the first has gone.
// expect: overrun size=5
// expect: definite blocks=1 bytes=7
// ends: 0
#include "harness.h"

#include <pthread.h>

static pthread_t first;

static void *outlive(void *unused) {
    pthread_join(first, NULL);
    return unused;
}

void run(void) {
    char *block = malloc(5); // <- allocated
    block[fixed ? 4 : 5] = 'x';
    root = block;
    static void *volatile other;
    other = malloc(7); // <- allocated
    if (!fixed)
        other = NULL;
    scrub();
    pthread_t last;
    first = pthread_self();
    pthread_create(&last, NULL, outlive, NULL);
    pthread_exit(NULL);
}
