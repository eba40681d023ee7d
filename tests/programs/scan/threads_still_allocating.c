// Exits while four threads allocate.
// expect: definite blocks=1 bytes=55
// memcheck: skip, as it takes too long
#include "harness.h"

#include <pthread.h>
#include <unistd.h>

void run(void) {
    pthread_t thread;
    for (int i = 0; i < 4; i++)
        pthread_create(&thread, NULL, churn_while_busy, NULL);
    usleep(20000);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
