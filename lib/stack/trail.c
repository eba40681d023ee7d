#include "stack/trail.h"

THREAD_LOCAL struct trail *own_trail;

static _Alignas(sizeof(struct trail)) struct trail trails[TRAIL_COUNT];
static _Atomic size_t adopted;

struct trail *trail_adopt(void) {
    own_trail = &trails[adopted++ % TRAIL_COUNT];
    return own_trail;
}

void trails_forget(void) {
    for (struct trail *trail = trails; trail < trails + smaller(adopted, TRAIL_COUNT); trail++) {
        for (size_t index = 0; index < TRAIL_LENGTH; index++)
            atomic_store_explicit(&trail->entries[index], 0, memory_order_relaxed);
    }
}
