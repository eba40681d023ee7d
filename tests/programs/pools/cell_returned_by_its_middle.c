// Returns a pointer that the pool never gave out.
// expect: invalid-free size=32 offset=4
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    char *cell = take_cell(32); // <- allocated
    if (!fixed)
        return_cell(cell + 4); // <- at
    return_cell(cell);
}
