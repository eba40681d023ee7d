// Sets and gets which bytes are valid. A check answers with the first that is not.
// options: --exact
// expect: uninitialized size=8 offset=5 count=1
#include "annotated.h"

void run(void) {
    static const uint8_t wanted[8] = {[5] = 0xff, [7] = 0xff};
    uint8_t validity[9];
    char *block = malloc(8); // <- allocated
    REQUIRE(VALGRIND_SET_VBITS(block, wanted, 8) == 1);
    REQUIRE(VALGRIND_GET_VBITS(block, validity, 8) == 1 && memcmp(validity, wanted, 8) == 0);
    REQUIRE(VALGRIND_GET_VBITS(block, validity, 9) == 3);
    uintptr_t first = VALGRIND_CHECK_MEM_IS_DEFINED(block, fixed ? 5 : 8); // <- at
    REQUIRE(first == (fixed ? 0 : (uintptr_t)block + 5));
    free(block);
}
