// Each kind of root keeps its block reachable.
// expect: clean
#include "harness.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

static __thread void *volatile thread_local_root;
static void *volatile initialised_root = "";
static char *volatile interior_root;

void run(void) {
    root = malloc(10);
    initialised_root = malloc(11);
    thread_local_root = malloc(12);
    interior_root = (char *)malloc(100) + 40;
    void **page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    page[511] = malloc(13);
    void **data = sbrk(4096);
    data[1] = malloc(14);
    pthread_key_t key;
    REQUIRE(pthread_key_create(&key, NULL) == 0 && pthread_setspecific(key, malloc(15)) == 0);
    REQUIRE(putenv(strdup("HELD_BY=environment")) == 0);
}
