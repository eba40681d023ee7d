// Memory for an allocator that describes itself with Valgrind's client requests.
#pragma once

#include "harness.h"

#include <sys/mman.h>
#include <valgrind/memcheck.h>

enum { PAGE = 4096, REDZONE = 16 };

static inline char *map_pages(size_t size) {
    char *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(memory != MAP_FAILED);
    return memory;
}

static inline char *closed_page(void) {
    char *memory = map_pages(PAGE);
    VALGRIND_MAKE_MEM_NOACCESS(memory, PAGE);
    return memory;
}

// With single stores, and through a pointer that the compiler knows nothing of.
static inline void touch_all(void *memory, size_t size) {
    volatile char *bytes = hide(memory);
    for (size_t index = 0; index < size; index++)
        bytes[index] = 1;
}
