// Allocates before any library's constructor, and frees twice what it got.
// expect: double-free size=12
#include "harness.h"

#include <dlfcn.h>

static char *block;

static void first(void) {
    block = malloc(12); // <- allocated
    REQUIRE(dlsym(RTLD_DEFAULT, "no such symbol") == NULL && dlerror() != NULL);
}

__attribute__((section(".preinit_array"), used)) static void (*const hook)(void) = first;

void run(void) {
    free(block); // <- freed
    if (!fixed)
        free(block); // <- at
}
