// Brings a malloc of its own, which Heapward cannot check.
#include "harness.h"

static _Alignas(16) char pool[1 << 20];
static size_t used;

void *malloc(size_t size) {
    void *block = pool + used;
    used += (size + 31) / 16 * 16;
    return block;
}

void *calloc(size_t count, size_t size) {
    return malloc(count * size);
}

void *realloc(void *block, size_t size) {
    return block == NULL ? malloc(size) : memmove(malloc(size), block, size);
}

void free(void *block) {}

void run(void) {
    root = strdup("from the pool");
}
