// An instruction and two libc calls touch a forbidden byte of a block, which keeps its contents.
// options: --exact
// expect: overrun size=100000 offset=70000 count=3
#include "annotated.h"

void run(void) {
    static char copy[100000];
    char *block = memset(malloc(sizeof copy), 'x', sizeof copy); // <- allocated
    block[sizeof copy - 1] = '\0';
    VALGRIND_MAKE_MEM_NOACCESS(block + 70000, 1);
    if (fixed)
        VALGRIND_MAKE_MEM_DEFINED(block + 70000, 1);
    REQUIRE(block[69999] == 'x' && block[70001] == 'x');
    REQUIRE(block[70000] == 'x');       // <- at
    memcpy(copy, block, sizeof copy);   // <- at
    sink = (long)strlen(block + 69990); // <- at
    free(block);
}
