// Heapward's optional interface for programs, in C99 and C++. There is nothing to link: without
// Heapward each call does nothing, and returns what its comment says. See docs/api.md.
#ifndef HEAPWARD_HEAPWARD_H
#define HEAPWARD_HEAPWARD_H

#ifdef __GNUC__
#pragma GCC diagnostic push
#ifdef __cplusplus // the code is C all the same
#pragma GCC diagnostic ignored "-Wold-style-cast"
#pragma GCC diagnostic ignored "-Wzero-as-null-pointer-constant"
#endif
#endif

// GCC takes a pointer to const for a read, and would warn of memory that is not yet written.
#if defined __GNUC__ && __GNUC__ >= 11 && !defined __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#define HEAPWARD_UNREAD __attribute__((__access__(__none__, 1)))
#else
#define HEAPWARD_UNREAD
#endif

#include <heapward/request.h>

// Whether Heapward is checking this process.
static inline int heapward_is_running(void) {
    return (int)heapward_ask(HEAPWARD_IS_RUNNING, NULL, NULL, 0, 0);
}

// Looks at every guard zone and all poison now. Returns the number of findings of any kind but
// leaks since the process started, or 0 without Heapward.
static inline long heapward_check_heap(void) {
    return heapward_ask(HEAPWARD_CHECK_HEAP, NULL, NULL, 0, 0);
}

// A moment to count leaks from. 0 is the start of the process.
typedef size_t heapward_checkpoint_t;

static inline heapward_checkpoint_t heapward_checkpoint(void) {
    return (heapward_checkpoint_t)heapward_ask(HEAPWARD_CHECKPOINT, NULL, NULL, 0, 0);
}

// How many blocks allocated since the checkpoint are lost now, definitely or indirectly: -1 if the
// scan could not be done, and 0 without Heapward. The report at exit shows them.
static inline long heapward_leaks_since(heapward_checkpoint_t checkpoint) {
    return heapward_ask(HEAPWARD_LEAKS_SINCE, NULL, NULL, checkpoint, 0);
}

static inline long heapward_check_leaks(void) {
    return heapward_leaks_since(0);
}

// The block that `pointer` is in, and all that it points to, is never a leak.
HEAPWARD_UNREAD
static inline void heapward_ignore_block(const void *pointer) {
    heapward_ask(HEAPWARD_IGNORE_BLOCK, NULL, pointer, 0, 0);
}

// The same for each block that this thread allocates between the two calls. They nest.
static inline void heapward_ignore_begin(void) {
    heapward_ask(HEAPWARD_IGNORE_BEGIN, NULL, NULL, 0, 0);
}

static inline void heapward_ignore_end(void) {
    heapward_ask(HEAPWARD_IGNORE_END, NULL, NULL, 0, 0);
}

// What this memory points to is reachable. Globals, stacks and ordinary mappings are roots already.
HEAPWARD_UNREAD
static inline void heapward_add_root(const void *start, size_t size) {
    heapward_ask(HEAPWARD_ADD_ROOT, NULL, start, size, 0);
}

HEAPWARD_UNREAD
static inline void heapward_remove_root(const void *start, size_t size) {
    heapward_ask(HEAPWARD_REMOVE_ROOT, NULL, start, size, 0);
}

// Says what is at an address, without reading it. Without Heapward the place is HEAPWARD_UNKNOWN.
HEAPWARD_UNREAD
static inline void heapward_describe(const void *pointer,
                                     struct heapward_description *description) {
    memset(description, 0, sizeof *description);
    heapward_ask(HEAPWARD_DESCRIBE, description, pointer, 0, 0);
}

// Writes a heap dump for `heapward inspect`. Returns whether it did.
static inline int heapward_dump(const char *path) {
    return (int)heapward_ask(HEAPWARD_DUMP, NULL, path, 0, 0);
}

// A pool is an allocator of the program's own, whose blocks are declared to Heapward.
// `options` may be NULL. Returns NULL without Heapward, which the other pool calls accept.
static inline struct heapward_pool *
heapward_pool_create(const struct heapward_pool_options *options) {
    struct heapward_pool *pool = NULL;
    heapward_ask(HEAPWARD_POOL_CREATE, &pool, options, 0, 0);
    return pool;
}

// Checks its blocks and forgets them. Call it before the pool's memory is put to other use.
static inline void heapward_pool_destroy(struct heapward_pool *pool) {
    heapward_ask(HEAPWARD_POOL_DESTROY, pool, NULL, 0, 0);
}

// Call it just before the pool hands the block out. Its contents are left as they are.
static inline void heapward_pool_allocate(struct heapward_pool *pool, void *block, size_t size) {
    heapward_ask(HEAPWARD_POOL_ALLOCATE, pool, block, size, 0);
}

// Call it before the pool takes the block back. Returns 0 for a double or invalid free, which is
// reported, and which the pool should then skip; otherwise, and without Heapward, 1.
static inline int heapward_pool_free(struct heapward_pool *pool, void *block) {
    return (int)heapward_ask(HEAPWARD_POOL_FREE, pool, block, 0, 1);
}

// Frees all of its blocks at once.
static inline void heapward_pool_reset(struct heapward_pool *pool) {
    heapward_ask(HEAPWARD_POOL_RESET, pool, NULL, 0, 0);
}

// Like destroying it, but only for the blocks in this memory, live or freed. Call it before the
// pool writes over them, as when it merges free blocks or gives an empty slab to another size.
static inline void heapward_pool_forget(struct heapward_pool *pool, void *start, size_t size) {
    heapward_ask(HEAPWARD_POOL_FORGET, pool, start, size, 0);
}

#undef HEAPWARD_UNREAD
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif

#endif
