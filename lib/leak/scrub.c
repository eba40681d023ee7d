#include "leak/scrub.h"

#include "block/layout/patterns.h"

NOINLINE WIPES_REGISTERS("all") void *scrub_stack_and_registers(void *result) {
    volatile word_pair dead_frames[64];
#pragma GCC unroll 64
    for (size_t index = 0; index < COUNT_OF(dead_frames); index++)
        dead_frames[index] = (word_pair){0, 0};
    return result;
}
