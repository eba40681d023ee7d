// Blocks end with the mapping that they are in, whether or not the arena says so afterwards.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

#include <sys/mman.h>

enum { ROOM = 1 << 16 };

void run(void) {
    char *memory =
        mmap(NULL, 2UL * ROOM, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct arena rewound = arena_in(memory);
    struct arena abandoned = arena_in(memory + ROOM);
    bump(&rewound, 100);
    root = bump(&abandoned, 100);
    munmap(memory, 2UL * ROOM);
    rewind_arena(&rewound);
}
