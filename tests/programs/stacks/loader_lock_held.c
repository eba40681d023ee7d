// Allocates inside dl_iterate_phdr while other threads allocate and load libraries.
// expect: clean
// memcheck: skip, as it takes too long
#include "harness.h"

#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <unistd.h>

static int allocate(struct dl_phdr_info *module, size_t size, void *unused) {
    churn(3);
    return 0;
}

static void *walk_modules(void *unused) {
    while (busy) {
        dl_iterate_phdr(allocate, NULL);
        usleep(1);
    }
    return unused;
}

void run(void) {
    pthread_t walker, allocator;
    pthread_create(&walker, NULL, walk_modules, NULL);
    pthread_create(&allocator, NULL, churn_while_busy, NULL);
    for (int i = 0; i < 100; i++)
        dlclose(load_plugin("libm.so.6", 0));
    busy = false;
    pthread_join(walker, NULL);
    pthread_join(allocator, NULL);
}
