// Nested arenas in several threads, with blocks of all sizes, and memory freed under a pool.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

#include <pthread.h>

static void fill(struct arena *arena, size_t room, unsigned *seed) {
    for (size_t size;
         arena->used + (size = rand_r(seed) % (1 << rand_r(seed) % 13)) + 2UL * GAP < room;)
        memset(bump(arena, size), 'x', size);
}

static void *work(void *number) {
    unsigned seed = (unsigned)(uintptr_t)number;
    char *memory = malloc(100000);
    struct arena outer = arena_in(memory);
    for (int round = 0; round < 50; round++) {
        struct arena inner = arena_in(bump(&outer, 20000));
        fill(&inner, 20000, &seed);
        fill(&outer, 100000, &seed);
        if (round % 2 == 0)
            heapward_pool_destroy(inner.pool);
        rewind_arena(&outer);
    }
    fill(&outer, 100000, &seed);
    free(memory);
    return NULL;
}

void run(void) {
    pthread_t threads[3];
    for (uintptr_t i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, work, (void *)i);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    churn(20000);
}
