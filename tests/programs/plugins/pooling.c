// Has an arena in its static memory, and never destroys it.
#include "../pools/arena.h"

static char memory[4096];

void use_arena(void);

void use_arena(void) {
    struct arena arena = arena_in(memory);
    memset(bump(&arena, 100), 'x', 100);
    rewind_arena(&arena);
}
