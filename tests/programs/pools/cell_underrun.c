// Writes before a cell that is never returned.
// expect: underrun size=20 offset=-2
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    root = take_cell(20); // <- allocated
    ((char *)root)[fixed ? 0 : -2] = 'x';
}
