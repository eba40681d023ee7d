// Writes to forbidden memory that is in no block.
// options: --exact
// expect: overrun place=mapping access=write count=1
#include "annotated.h"

void run(void) {
    char *memory = closed_page();
    if (fixed)
        VALGRIND_MAKE_MEM_UNDEFINED(memory + 100, 1);
    VALGRIND_MAKE_MEM_DEFINED_IF_ADDRESSABLE(memory, PAGE);
    memory[100] = 1; // <- at
}
