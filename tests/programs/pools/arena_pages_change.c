// Blocks end when their pages are unmapped, emptied or protected, and may still be freed.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "arena.h"

#include <sys/mman.h>

enum { PAGE = 1 << 16, ROOM = 4 * PAGE, PRIVATE = MAP_PRIVATE | MAP_ANONYMOUS };
enum { WRITABLE = PROT_READ | PROT_WRITE };

static struct arena arena;

// Leaves a freed block over several pages, and a live one after it.
static char *fill(void) {
    rewind_arena(&arena);
    char *freed = bump(&arena, 3UL * PAGE);
    heapward_pool_free(arena.pool, freed);
    return bump(&arena, 100);
}

static void use_otherwise(char *live) {
    memset(arena.start + GAP, 0, ROOM - GAP);
    REQUIRE(heapward_pool_free(arena.pool, live));
}

static void map_again(void) {
    REQUIRE(mmap(arena.start, ROOM, WRITABLE, PRIVATE, -1, 0) == arena.start);
}

void run(void) {
    arena = arena_in(mmap(NULL, ROOM, WRITABLE, PRIVATE, -1, 0));
    char *live = fill();
    munmap(arena.start, ROOM);
    map_again();
    use_otherwise(live);

    live = fill();
    mremap(arena.start, ROOM, ROOM, MREMAP_MAYMOVE | MREMAP_FIXED,
           mmap(NULL, ROOM, PROT_NONE, PRIVATE, -1, 0));
    map_again();
    use_otherwise(live);

    live = fill();
    REQUIRE(mmap(arena.start, ROOM, WRITABLE, PRIVATE | MAP_FIXED, -1, 0) == arena.start);
    use_otherwise(live);

    live = fill();
    madvise(arena.start, ROOM, MADV_DONTNEED);
    use_otherwise(live);

    fill();
    mprotect(arena.start, ROOM, PROT_READ);
    rewind_arena(&arena);

    mprotect(arena.start, ROOM, PROT_NONE);
    live = bump(&arena, 100);
    mprotect(arena.start, ROOM, WRITABLE);
    use_otherwise(live);

    fill();
    mprotect(arena.start + PAGE, PAGE, PROT_NONE);
    rewind_arena(&arena);
}
