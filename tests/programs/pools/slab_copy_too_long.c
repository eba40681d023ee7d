// A libc call is checked against the object, not against the slab.
// expect: overrun size=32 offset=32 access=read
// memcheck: skip, as it does not know Heapward's requests
#include "slab.h"

void run(void) {
    open_slab();
    struct object *object = take_object(); // <- allocated
    char copy[17];
    memcpy(copy, object->name, fixed ? 16 : 17); // <- at
    return_object(object);
}
