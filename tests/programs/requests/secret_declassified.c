// As a test for constant time does: it calls a secret undefined, and its result defined.
// options: --exact
// expect: uninitialized count=1
#include "annotated.h"

static NOINLINE uint8_t fold(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;
    while (size-- > 0)
        sum ^= bytes[size];
    return sum;
}

void run(void) {
    uint8_t secret[16] = {1, 2, 4};
    VALGRIND_MAKE_MEM_UNDEFINED(secret, sizeof secret);
    uint8_t result = fold(secret, sizeof secret);
    if (fixed)
        VALGRIND_MAKE_MEM_DEFINED(&result, sizeof result);
    if (result == 7) // <- at
        root = hide(NULL);
    VALGRIND_MAKE_MEM_DEFINED(secret, sizeof secret);
}
