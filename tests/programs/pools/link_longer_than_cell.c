// The pool's link is its own, also in a freed block that was smaller than that.
// expect: clean
// flags: -fno-builtin
// memcheck: skip, as it does not know Heapward's requests
#include "free_list.h"

void run(void) {
    open_cells();
    for (size_t size = 0; size <= sizeof(void *); size++)
        return_cell(take_cell(size));
}
