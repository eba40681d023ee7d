// A slab may read its freed objects, which stay initialised. A store to one is a finding.
// options: --exact
// expect: use-after-free offset=16 access=write detected=exact count=1
// memcheck: skip, as it does not know Heapward's requests
#include "../pools/slab.h"

void run(void) {
    open_slab();
    struct object *object = take_object(); // <- allocated
    return_object(object);                 // <- freed
    REQUIRE(object->buffer != NULL);
    if (!fixed)
        object->name[0] = 'x'; // <- at
}
