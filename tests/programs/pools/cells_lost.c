// The pool's own memory is no root for what its live cells point to.
// expect: definite blocks=1 bytes=16
// expect: indirect blocks=2 bytes=124
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    void **first = (void **)take_cell(16);  // <- allocated
    void **second = (void **)take_cell(24); // <- allocated
    first[1] = second;
    second[1] = malloc(100); // <- allocated
    root = fixed ? first : NULL;
}
