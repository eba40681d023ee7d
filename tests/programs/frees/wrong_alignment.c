// Gives free_aligned_sized another alignment than the block's.
// expect: mismatched-free size=128
// memcheck: skip, as it lacks free_aligned_sized
#include "harness.h"

// glibc 2.36 does not have C23's functions yet.
__attribute__((weak)) void free_aligned_sized(void *block, size_t alignment, size_t size);

void run(void) {
    char *block = aligned_alloc(64, 128);            // <- allocated
    free_aligned_sized(block, fixed ? 64 : 32, 128); // <- at
}
