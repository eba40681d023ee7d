// Without poison, libc calls still see a use after free.
// expect: use-after-free access=read offset=16
// memcheck: skip, as it does not know Heapward's requests
#include "slab.h"

void run(void) {
    open_slab();
    struct object *object = take_object(); // <- allocated
    char *buffer = object->buffer;
    return_object(object); // <- freed
    if (!fixed)
        sink = (long)strlen(object->name); // <- at
    object = take_object();
    REQUIRE(object->buffer == buffer);
    return_object(object);
}
