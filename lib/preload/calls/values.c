#include "preload/calls/values.h"

#include "preload/state/thread.h"

copy_follower *follow_copy;

void carry_unwritten(const void *to, const void *from, size_t length, const void *caller) {
    struct range source = {(uintptr_t)from, (uintptr_t)from + length};
    if (thread_is_inside())
        return;
    if (!in_heap(from))
        note_write(to, length);
    else if (unwritten_note_copy((uintptr_t)to, source) && !in_heap(to))
        follow_copy(source, (uintptr_t)caller);
}
