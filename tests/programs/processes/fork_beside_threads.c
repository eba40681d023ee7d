// Forks while another thread is in the allocator.
// expect: clean
// memcheck: skip, as it takes too long
#include "harness.h"

#include <pthread.h>
#include <unistd.h>

void run(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, churn_while_busy, NULL);
    for (int i = 0; i < 20; i++) {
        if (fork() == 0) {
            churn(100);
            exit(0);
        }
        await_child(0);
    }
    busy = false;
    pthread_join(thread, NULL);
}
