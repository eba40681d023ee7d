// Reads a freed cell just past the link, which the pool itself uses.
// options: --exact
// expect: use-after-free size=40 offset=8 access=read detected=exact count=1
// memcheck: skip, as it does not know Heapward's requests
#include "../pools/free_list.h"

void run(void) {
    open_cells();
    char *cell = take_cell(40);          // <- allocated
    return_cell(cell);                   // <- freed
    sink = (uint8_t)cell[fixed ? 7 : 8]; // <- at
}
