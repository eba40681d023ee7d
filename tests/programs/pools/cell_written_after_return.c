// The poison of a returned cell is checked when the pool reuses it.
// expect: use-after-free size=40 offset=12
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    char *cell = take_cell(40); // <- allocated
    return_cell(cell);          // <- freed
    if (!fixed)
        cell[12] = 'x';
    return_cell(take_cell(40));
}
