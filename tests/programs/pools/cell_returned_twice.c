// The pool skips the second return, and so stays whole.
// expect: double-free size=8
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    char *cell = take_cell(8); // <- allocated
    return_cell(cell);         // <- freed
    if (!fixed)
        return_cell(cell); // <- at
    char *first = take_cell(8);
    char *second = take_cell(8);
    REQUIRE(first != second);
    return_cell(first);
    return_cell(second);
}
