// What all the allocating and freeing entry points come down to.
#pragma once

#include "block/allocation/quick.h"
#include "os/modules.h"
#include "preload/life/observer.h"
#include "stack/capture.h"

// For an entry point that returns a new block, of which it must leave no other copy: see
// leak/scrub.h.
#define ALLOCATING EXPORT WIPES_REGISTERS("used")

// These go on from inside the library, or enter it if `thread` is NULL, and leave it.
void *allocate_slowly(struct thread *thread, const struct call *call, struct request request);
void release_slowly(struct thread *thread, const struct call *call, void *pointer,
                    struct deallocation deallocation);

// These two leave the library if they succeed.
ALWAYS_INLINE void *allocate_quickly(enum scope scope, struct thread *thread,
                                     const struct request *request) {
    void *block = block_allocate_quickly(scope, &thread->allocator, request);
    if (UNLIKELY(block == NULL))
        return NULL;
    if (UNLIKELY(changes_are_observed))
        observers_changed(thread, &(struct heap_change){0, (uintptr_t)block, request->size, 0,
                                                        request->site, 0, 0});
    thread_leave(thread);
    return block;
}

ALWAYS_INLINE bool release_quickly(enum scope scope, struct thread *thread, const struct call *call,
                                   struct label *label, void *pointer,
                                   const struct deallocation *deallocation) {
    struct block block = block_to_free_quickly(scope, label, (uintptr_t)pointer, deallocation);
    if (UNLIKELY(block.label == NULL || range_holds(loader_module, call->pc) ||
                 !label_begin_freeing(label)))
        return false;
    if (UNLIKELY(changes_are_observed))
        observers_changed(thread,
                          &(struct heap_change){block.address, 0, block.size, 0, deallocation->site,
                                                block.size, label->allocated.site});
    block_retire_quickly(scope, &thread->allocator, &block, deallocation->site);
    thread_leave(thread);
    return true;
}

// NULL with errno set if there is no memory. Otherwise errno is left alone, here and below.
ALWAYS_INLINE void *allocate(const struct call *call, struct request request) {
    struct thread *thread = thread_try_enter();
    if (LIKELY(thread != NULL)) {
        thread->current_stack = request.site = stack_of_call(call);
        void *block = allocate_quickly(SMALL_CHUNKS, thread, &request);
        if (LIKELY(block != NULL))
            return block;
    }
    return allocate_slowly(thread, call, request);
}

ALWAYS_INLINE void release(const struct call *call, void *pointer,
                           struct deallocation deallocation) {
    if (pointer == NULL)
        return;
    struct thread *thread = thread_try_enter();
    if (LIKELY(thread != NULL)) {
        struct label *label = label_to_free(SMALL_CHUNKS, (uintptr_t)pointer);
        thread->current_stack = deallocation.site = stack_of_call(call);
        if (LIKELY(release_quickly(SMALL_CHUNKS, thread, call, label, pointer, &deallocation)))
            return;
    }
    release_slowly(thread, call, pointer, deallocation);
}

// For a pointer that is not NULL, and a size that is not 0.
void *reallocate_block(const struct call *call, void *pointer, size_t size);

ALWAYS_INLINE void *reallocate(const struct call *call, void *pointer, size_t size) {
    if (pointer == NULL)
        return allocate(call, (struct request){.size = size});
    if (size != 0)
        return reallocate_block(call, pointer, size);
    release(call, pointer, (struct deallocation){.size = NO_SIZE});
    return NULL;
}
