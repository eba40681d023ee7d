// A finding is made on a stack of 16 KiB.
// expect: double-free
#include "harness.h"

#include <pthread.h>

static void *work(void *unused) {
    char *block = malloc(8); // <- allocated
    free(block);             // <- freed
    if (!fixed)
        free(block); // <- at
    return unused;
}

void run(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    REQUIRE(pthread_attr_setstacksize(&attributes, PTHREAD_STACK_MIN) == 0);
    REQUIRE(pthread_create(&thread, &attributes, work, NULL) == 0);
    pthread_join(thread, NULL);
}
