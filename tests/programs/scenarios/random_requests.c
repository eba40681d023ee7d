// Makes random client requests, as correct allocators would. After each it prints a digest of which
// bytes are accessible and written, to be compared with that under Memcheck.
#include "harness.h"

#include <sys/mman.h>
#include <valgrind/memcheck.h>

enum { CELL = 96, CELLS = 24, SIZE = CELL * CELLS, REDZONE = 8, LARGEST = CELL - 2 * REDZONE };
enum { STEPS = 150, POOLS = 2, LOOSE = POOLS };

static struct cell {
    char *block; // NULL if it is free
    size_t size;
    int pool;
} cells[CELLS];

static char *memory;
static char anchors[POOLS];

static size_t below(size_t limit) {
    return (size_t)random() % limit;
}

static void create_pool(int pool) {
    VALGRIND_CREATE_MEMPOOL(&anchors[pool], pool * REDZONE, below(2));
}

static void allocate(struct cell *cell) {
    size_t size = 1 + below(LARGEST);
    char *block = memory + (cell - cells) * CELL + REDZONE + below(LARGEST - size + 1);
    *cell = (struct cell){block, size, (int)below(POOLS + 1)};
    if (cell->pool == LOOSE)
        VALGRIND_MALLOCLIKE_BLOCK(block, size, below(2) * REDZONE, below(2));
    else
        VALGRIND_MEMPOOL_ALLOC(&anchors[cell->pool], block, size);
}

static void release(struct cell *cell) {
    if (cell->pool == LOOSE)
        VALGRIND_FREELIKE_BLOCK(cell->block, below(2) * REDZONE);
    else
        VALGRIND_MEMPOOL_FREE(&anchors[cell->pool], cell->block);
    cell->block = NULL;
}

static void resize(struct cell *cell) {
    size_t size = 1 + below(CELL - REDZONE - (size_t)(cell->block - memory) % CELL);
    if (cell->pool == LOOSE)
        VALGRIND_RESIZEINPLACE_BLOCK(cell->block, cell->size, size, below(2) * REDZONE);
    else
        VALGRIND_MEMPOOL_CHANGE(&anchors[cell->pool], cell->block, cell->block, size);
    cell->size = size;
}

static void keep_only(int pool, char *start, char *end) {
    for (struct cell *cell = cells; cell < cells + CELLS; cell++) {
        if (cell->pool == pool && (cell->block < start || cell->block >= end))
            cell->block = NULL;
    }
}

// Only between cells: where a block is cut, Memcheck forbids other bytes than its manual says.
static void trim(int pool) {
    char *start = memory + below(CELLS / 2) * CELL;
    char *end = memory + (CELLS / 2 + below(CELLS / 2)) * CELL;
    VALGRIND_MEMPOOL_TRIM(&anchors[pool], start, end - start);
    keep_only(pool, start, end);
}

static void renew(int pool) {
    VALGRIND_DESTROY_MEMPOOL(&anchors[pool]);
    keep_only(pool, memory, memory);
    create_pool(pool);
}

static void change_bytes(void) {
    char *start = memory + below(SIZE - 200);
    size_t size = below(200);
    size_t choice = below(4);
    if (choice == 0)
        VALGRIND_MAKE_MEM_NOACCESS(start, size);
    else if (choice == 1)
        VALGRIND_MAKE_MEM_UNDEFINED(start, size);
    else if (choice == 2)
        VALGRIND_MAKE_MEM_DEFINED(start, size);
    else
        VALGRIND_MAKE_MEM_DEFINED_IF_ADDRESSABLE(start, size);
}

static void take_step(size_t choice) {
    struct cell *cell = &cells[below(CELLS)];
    if (choice == 0)
        trim((int)below(POOLS));
    else if (choice == 1)
        renew((int)below(POOLS));
    else if (choice < 8)
        change_bytes();
    else if (cell->block == NULL)
        allocate(cell);
    else
        (choice < 20 ? release : resize)(cell);
}

static uint64_t digest(void) {
    uint64_t hash = 0;
    for (size_t offset = 0; offset < SIZE; offset++) {
        uint8_t validity = 0;
        hash = hash * 31 + VALGRIND_GET_VBITS(memory + offset, &validity, 1);
        hash = hash * 31 + validity;
    }
    return hash;
}

static void try_in(char *new_memory) {
    memory = new_memory;
    VALGRIND_MAKE_MEM_NOACCESS(memory, SIZE);
    for (int pool = 0; pool < POOLS; pool++)
        create_pool(pool);
    for (int step = 0; step < STEPS; step++) {
        size_t choice = below(32);
        take_step(choice);
        printf("%d %zu %lx\n", step, choice, digest());
    }
    for (struct cell *cell = cells; cell < cells + CELLS; cell++) {
        if (cell->block != NULL)
            release(cell);
    }
    for (int pool = 0; pool < POOLS; pool++)
        VALGRIND_DESTROY_MEMPOOL(&anchors[pool]);
}

void run(void) {
    srandom((unsigned)strtoul(arguments[0], NULL, 10));
    try_in(mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    try_in(malloc(SIZE));
    free(memory);
}
