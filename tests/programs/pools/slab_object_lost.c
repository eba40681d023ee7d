// Free objects keep their buffers reachable; a lost one takes its buffer with it.
// expect: definite blocks=1 bytes=32
// expect: indirect blocks=1 bytes=100
// memcheck: skip, as it does not know Heapward's requests
#include "slab.h"

void run(void) {
    open_slab();
    struct object *returned = take_object();
    root = take_object();
    return_object(returned);
    if (!fixed)
        root = NULL;
}
