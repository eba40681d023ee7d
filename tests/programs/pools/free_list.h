// A pool of equal cells in static memory, which links the free ones through their first word.
#pragma once

#include "harness.h"

#include <heapward/heapward.h>

enum { GUARD = 16, CELL = 48, CELLS = 64 };

static _Alignas(16) char cells[CELLS][GUARD + CELL + GUARD];
static void *free_cells;
static struct heapward_pool *cell_pool;

static void open_cells(void) {
    struct heapward_pool_options options = {
        .guard = GUARD, .poison = 1, .link_size = sizeof(void *)};
    cell_pool = heapward_pool_create(&options);
    for (int i = CELLS - 1; i >= 0; i--) {
        memcpy(cells[i] + GUARD, &free_cells, sizeof free_cells);
        free_cells = cells[i] + GUARD;
    }
}

static char *take_cell(size_t size) {
    char *cell = free_cells;
    memcpy(&free_cells, cell, sizeof free_cells);
    heapward_pool_allocate(cell_pool, cell, size);
    memset(cell, 0, size);
    return cell;
}

static inline void return_cell(void *cell) {
    if (!heapward_pool_free(cell_pool, cell))
        return;
    memcpy(cell, &free_cells, sizeof free_cells);
    free_cells = cell;
}
