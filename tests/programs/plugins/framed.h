// Two plugins with the same code at the same addresses, but for the size of one frame: WORDS.
#pragma once

#include <stdlib.h>

static __attribute__((noipa)) void *inner(void) {
    return malloc(24);
}

static __attribute__((noipa)) void *outer(void) {
    return inner();
}

// An unwinder that takes this frame for a smaller one finds the first caller, not the present one.
void *framed_allocate(void) {
    static void *first_caller;
    void *volatile frame[WORDS];
    if (first_caller == NULL)
        first_caller = __builtin_return_address(0);
    for (volatile int index = 0; index < WORDS; index++)
        frame[index] = first_caller;
    return frame[0] != NULL ? outer() : NULL;
}
