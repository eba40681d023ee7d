// A second preloaded library, which allocates in its constructor and in its open and mmap.
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>

static void *volatile kept;
static volatile int calls;

__attribute__((constructor)) static void start(void) {
    kept = realloc(calloc(1, 10), 100);
}

__attribute__((destructor)) static void stop(void) {
    free(kept);
}

int early_calls(void) {
    return calls;
}

int open(const char *path, int flags, ...) {
    int (*next)(const char *, int, ...) = dlsym(RTLD_NEXT, "open");
    free(malloc(10));
    calls++;
    return next(path, flags, 0600);
}

void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset) {
    void *(*next)(void *, size_t, int, int, int, off_t) = dlsym(RTLD_NEXT, "mmap");
    free(malloc(10));
    calls++;
    return next(address, size, protection, flags, file, offset);
}
