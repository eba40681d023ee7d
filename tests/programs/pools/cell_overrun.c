// Writes one byte past a cell.
// expect: overrun size=20 offset=20 count=1
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    char *cell = take_cell(20);  // <- allocated
    cell[fixed ? 19 : 20] = 'x'; // <- strays
    return_cell(cell);           // <- noticed
}
