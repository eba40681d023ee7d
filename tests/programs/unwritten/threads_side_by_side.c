// Threads write every value into alternating bytes of one block.
// options: --exact
// expect: clean
// twin: none
#include "values.h"

#include <pthread.h>

enum { THREADS = 3, SIZE = 150000 };

static volatile char *block;

static void *fill(void *first) {
    for (size_t index = (size_t)first; index < SIZE; index += THREADS)
        block[index] = (char)(index / 512);
    return NULL;
}

void run(void) {
    pthread_t threads[THREADS];
    block = malloc(SIZE);
    for (size_t index = 0; index < THREADS; index++)
        REQUIRE(pthread_create(&threads[index], NULL, fill, (void *)index) == 0);
    for (size_t index = 0; index < THREADS; index++)
        pthread_join(threads[index], NULL);
    branch_on_each((const void *)block, SIZE);
    free((void *)block);
}
