// Two threads take turns to set the bit fields of one byte, with no system call between.
// options: --exact
// expect: clean
// twin: none
// memcheck: skip, it runs one thread at a time
#include "values.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { ROUNDS = 8 };

struct flags {
    unsigned char mine : 1;
    unsigned char theirs : 1;
};

static _Atomic(struct flags *) handed_over;

static void *set_theirs(void *unused) {
    for (int round = 0; round < ROUNDS; round++) {
        while (handed_over == NULL)
            sched_yield();
        handed_over->theirs = round % 2;
        handed_over = NULL;
    }
    return unused;
}

void run(void) {
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, set_theirs, NULL) == 0);
    for (int round = 0; round < ROUNDS; round++) {
        struct flags *flags = malloc(sizeof *flags);
        flags->mine = 1;
        handed_over = flags;
        while (handed_over != NULL)
            continue;
        BRANCH_ON(flags->theirs);
        free(flags);
    }
    pthread_join(thread, NULL);
}
