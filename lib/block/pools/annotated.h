// The blocks that a program describes with Valgrind's client requests, by Memcheck's rules: a
// request says which bytes may be touched, and nothing is written into the program's memory.
//
// A pool is known by its *anchor*, any address of the program's choice. A *redzone* is a guard zone
// without a pattern.
#pragma once

#include "block/pools/pool_records.h"

// Who makes a request.
struct requester {
    struct allocator *allocator;
    const struct site *site;
};

// Blocks that belong to no pool. A wrong free or resize is reported.
struct block annotated_allocate(struct requester requester, struct range range, size_t redzone);
void annotated_free(struct requester requester, uintptr_t address, size_t redzone);
bool annotated_resize(struct range old, size_t size, size_t redzone);

struct annotated_options {
    size_t redzone;
    bool is_zeroed;
    bool frees_nested; // a block's end is also that of the pool-less blocks within it
};

void annotated_pool_create(uintptr_t anchor, struct annotated_options options);

// NULL if there is no such pool.
struct pool *annotated_pool_at(uintptr_t anchor);

void annotated_pool_move(struct pool *pool, uintptr_t anchor);
void annotated_pool_destroy(struct requester requester, struct pool *pool);

struct block annotated_pool_allocate(struct requester requester, struct pool *pool,
                                     struct range range);
void annotated_pool_free(struct requester requester, struct pool *pool, uintptr_t address);

// Frees all of the pool's blocks, and parts of blocks, that lie outside the range.
void annotated_pool_trim(struct requester requester, struct pool *pool, struct range kept);

// The block has moved, or has another size. Which bytes may be touched stays as it is.
void annotated_pool_change(struct pool *pool, uintptr_t address, struct range range);
