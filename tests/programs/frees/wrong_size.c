// Gives free_sized another size than the block's.
// expect: mismatched-free size=40
// memcheck: skip, as it lacks free_sized
#include "harness.h"

// glibc 2.36 does not have C23's functions yet.
__attribute__((weak)) void free_sized(void *block, size_t size);

void run(void) {
    char *block = malloc(40);           // <- allocated
    free_sized(block, fixed ? 40 : 41); // <- at
}
