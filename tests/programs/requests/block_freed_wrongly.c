// Frees a declared block twice, an address in none, and a block that malloc gave.
// options: --exact
// expect: double-free count=1
// expect: invalid-free count=1
// expect: mismatched-free count=1
#include "annotated.h"

void run(void) {
    char *memory = closed_page();
    VALGRIND_MALLOCLIKE_BLOCK(memory, 10, 0, false);
    VALGRIND_FREELIKE_BLOCK(memory, 0);
    VALGRIND_MALLOCLIKE_BLOCK(NULL, 0, 0, false);
    VALGRIND_FREELIKE_BLOCK(NULL, 0);
    if (fixed)
        return;
    VALGRIND_FREELIKE_BLOCK(memory, 0);       // <- at
    VALGRIND_FREELIKE_BLOCK(memory + 100, 0); // <- at
    VALGRIND_FREELIKE_BLOCK(malloc(10), 0);   // <- at
}
