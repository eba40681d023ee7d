// The types of heapward.h, and how its calls reach the library. Include heapward.h instead.
//
// A request goes through malloc_info() with an option that glibc refuses before it looks at the
// other argument. So it needs no library, no weak symbol and no dlsym(), and links in any program.
// Compiled programs depend on every number and layout here: only add to the ends.
#ifndef HEAPWARD_REQUEST_H
#define HEAPWARD_REQUEST_H

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

enum heapward_place {
    HEAPWARD_UNKNOWN,
    HEAPWARD_NOT_HEAP,
    HEAPWARD_LIVE_BLOCK,
    HEAPWARD_FREED_BLOCK,
    HEAPWARD_GUARD_ZONE, // just outside a live block
    HEAPWARD_FREE_MEMORY // of the heap, in no block
};

enum { HEAPWARD_DESCRIBED_FRAMES = 8 };

struct heapward_description {
    enum heapward_place place;
    const void *block; // NULL if there is none
    size_t size;
    ptrdiff_t offset; // of the address from the block's start
    // Return addresses, innermost first, as backtrace_symbols() takes them. The rest are NULL.
    void *allocated[HEAPWARD_DESCRIBED_FRAMES];
    void *freed[HEAPWARD_DESCRIBED_FRAMES];
    char text[160];
};

struct heapward_pool;

struct heapward_pool_options {
    size_t guard;     // bytes that the pool leaves unused on each side of every block
    int poison;       // whether freed blocks are overwritten, and checked until they are reused
    size_t link_size; // bytes at the start of a freed block that the pool itself uses
};

enum heapward_request_code {
    HEAPWARD_IS_RUNNING,
    HEAPWARD_CHECK_HEAP,
    HEAPWARD_CHECKPOINT,
    HEAPWARD_LEAKS_SINCE,
    HEAPWARD_IGNORE_BLOCK,
    HEAPWARD_IGNORE_BEGIN,
    HEAPWARD_IGNORE_END,
    HEAPWARD_ADD_ROOT,
    HEAPWARD_REMOVE_ROOT,
    HEAPWARD_DESCRIBE,
    HEAPWARD_DUMP,
    HEAPWARD_POOL_CREATE,
    HEAPWARD_POOL_DESTROY,
    HEAPWARD_POOL_ALLOCATE,
    HEAPWARD_POOL_FREE,
    HEAPWARD_POOL_RESET,
    HEAPWARD_POOL_FORGET
};

enum { HEAPWARD_REQUEST_OPTION = 0x48577271 };

struct heapward_request {
    enum heapward_request_code code;
    void *subject;
    const void *pointer;
    size_t size;
    long answer;
};

static inline long heapward_ask(enum heapward_request_code code, void *subject, const void *pointer,
                                size_t size, long unanswered) {
    struct heapward_request request = {code, subject, pointer, size, unanswered};
#ifdef __GLIBC__
    // Called through a pointer, as glibc declares it a leaf that touches nothing of its caller's.
    int (*volatile ask)(int, FILE *) = malloc_info;
    ask(HEAPWARD_REQUEST_OPTION, (FILE *)(void *)&request);
#endif
    return request.answer;
}

#endif
