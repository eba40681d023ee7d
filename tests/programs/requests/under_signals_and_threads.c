// Threads share a pool and a mapping, while a timer's handler makes requests too.
// options: --exact
// expect: clean
// twin: none
// memcheck: skip, as it is slow there
#include "annotated.h"

#include <pthread.h>
#include <signal.h>
#include <sys/time.h>

enum { THREADS = 3, SIZE = 13, ROUNDS = 20000 };

static char *memory;
static volatile sig_atomic_t was_unanswered;

static void on_timer(int number) {
    was_unanswered |= !RUNNING_ON_VALGRIND;
}

static void *work(void *cell) {
    for (int round = 0; round < ROUNDS; round++) {
        VALGRIND_MEMPOOL_ALLOC(memory, cell, SIZE);
        touch_all(cell, SIZE);
        REQUIRE(VALGRIND_CHECK_MEM_IS_DEFINED(cell, SIZE) == 0);
        VALGRIND_MEMPOOL_FREE(memory, cell);
    }
    return NULL;
}

void run(void) {
    pthread_t threads[THREADS];
    memory = closed_page();
    VALGRIND_CREATE_MEMPOOL(memory, 0, 0);
    signal(SIGALRM, on_timer);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 500}, {0, 500}}, NULL);
    for (int index = 0; index < THREADS; index++)
        REQUIRE(pthread_create(&threads[index], NULL, work, memory + index * SIZE) == 0);
    for (int index = 0; index < THREADS; index++)
        pthread_join(threads[index], NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    REQUIRE(!was_unanswered);
}
