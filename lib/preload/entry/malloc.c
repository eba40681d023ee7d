// C's allocation functions, with glibc's answers to odd arguments.
#include "preload/calls/bounds.h"
#include "preload/entry/allocation.h"

#include "block/lookup/lookup.h"
#include "preload/entry/native_heap.h"
#include "preload/entry/negative_sizes.h"

#include <errno.h>
#include <gnu/libc-version.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

ALLOCATING void *malloc(size_t size) {
    return allocate(THIS_CALL("malloc"), (struct request){.size = size});
}

EXPORT void free(void *pointer) {
    release(THIS_CALL("free"), pointer, (struct deallocation){.size = NO_SIZE});
}

// An overflow becomes a size that no request can be granted.
static size_t product(size_t count, size_t size) {
    size_t total = 0;
    return __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total;
}

ALLOCATING void *calloc(size_t count, size_t size) {
    const struct call *call = THIS_CALL("calloc");
    if (UNLIKELY(is_negative(count | size)))
        check_calloc_arguments(call, count, size);
    return allocate(call, (struct request){.size = product(count, size), .zeroed = true});
}

ALLOCATING void *realloc(void *pointer, size_t size) {
    return reallocate(THIS_CALL("realloc"), pointer, size);
}

ALLOCATING void *reallocarray(void *pointer, size_t count, size_t size) {
    return reallocate(THIS_CALL("reallocarray"), pointer, product(count, size));
}

static size_t power_of_two_from(size_t alignment) {
    return alignment <= 1 ? 1 : (size_t)2 << floor_log2(alignment - 1);
}

static void *allocate_aligned(const struct call *call, size_t alignment, size_t size) {
    if (alignment > SIZE_MAX / 2 + 1) {
        errno = EINVAL;
        return NULL;
    }
    return allocate(call,
                    (struct request){.size = size, .alignment = power_of_two_from(alignment)});
}

ALLOCATING void *memalign(size_t alignment, size_t size) {
    return allocate_aligned(THIS_CALL("memalign"), alignment, size);
}

ALLOCATING void *aligned_alloc(size_t alignment, size_t size) {
    if (!is_power_of_two(alignment) && strverscmp(gnu_get_libc_version(), "2.38") >= 0) {
        errno = EINVAL;
        return NULL;
    }
    return allocate_aligned(THIS_CALL("aligned_alloc"), alignment, size);
}

EXPORT int posix_memalign(void **result, size_t alignment, size_t size) {
    if (!is_power_of_two(alignment) || alignment < sizeof(void *))
        return EINVAL;
    void *block = allocate_aligned(THIS_CALL("posix_memalign"), alignment, size);
    if (block == NULL)
        return ENOMEM;
    *result = block;
    note_write((const void *)result, sizeof *result);
    return 0;
}

ALLOCATING void *valloc(size_t size) {
    return allocate_aligned(THIS_CALL("valloc"), page_size, size);
}

ALLOCATING void *pvalloc(size_t size) {
    return allocate_aligned(THIS_CALL("pvalloc"), page_size,
                            larger(size, align_up(size, page_size)));
}

EXPORT void free_sized(void *pointer, size_t size) {
    release(THIS_CALL("free_sized"), pointer, (struct deallocation){.size = size});
}

EXPORT void free_aligned_sized(void *pointer, size_t alignment, size_t size) {
    release(THIS_CALL("free_aligned_sized"), pointer,
            (struct deallocation){.size = size, .alignment = power_of_two_from(alignment)});
}

EXPORT size_t malloc_usable_size(void *pointer) {
    if (process_runs_natively())
        return NATIVE(malloc_usable_size)(pointer);
    struct block block = heap_block_around((uintptr_t)pointer);
    return block_state(&block) == BLOCK_LIVE && block.address == (uintptr_t)pointer ? block.size
                                                                                    : 0;
}

// glibc's other names for them, which programs that wrap malloc call.
#define ALSO_NAMED(function, symbol)                                                               \
    __asm__(".globl " symbol "\n.type " symbol ", %function\n.set " symbol ", " #function)

ALSO_NAMED(malloc, "__libc_malloc");
ALSO_NAMED(calloc, "__libc_calloc");
ALSO_NAMED(realloc, "__libc_realloc");
ALSO_NAMED(memalign, "__libc_memalign");
ALSO_NAMED(valloc, "__libc_valloc");
ALSO_NAMED(pvalloc, "__libc_pvalloc");
ALSO_NAMED(free, "__libc_free");
ALSO_NAMED(free, "cfree");
