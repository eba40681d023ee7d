// The pool itself is wrong.
// expect: overlap size=32
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    char *cell = take_cell(32); // <- allocated
    if (!fixed)
        heapward_pool_allocate(cell_pool, cell, 32); // <- at
    return_cell(cell);
}
