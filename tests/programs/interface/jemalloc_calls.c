// Blocks pass between malloc and jemalloc's own calls.
// expect: clean
// memcheck: skip, as it has none of them
#include "harness.h"

void *mallocx(size_t size, int flags) __attribute__((weak));
void *rallocx(void *pointer, size_t size, int flags) __attribute__((weak));
size_t sallocx(const void *pointer, int flags) __attribute__((weak));
void sdallocx(void *pointer, size_t size, int flags) __attribute__((weak));

void run(void) {
    const int zeroed_and_aligned_to_256 = 0x40 | 8;
    free(mallocx(100, 0));
    char *block = rallocx(strdup("text"), 300, zeroed_and_aligned_to_256);
    REQUIRE((uintptr_t)block % 256 == 0 && sallocx(block, 0) == 300);
    REQUIRE(strcmp(block, "text") == 0 && block[299] == 0);
    sdallocx(block, 300, 0);
}
