#include "preload/entry/allocation.h"

#include "block/allocation/resize.h"
#include "block/diagnosis/wild_pointers.h"
#include "block/lookup/lookup.h"
#include "block/pools/pools.h"
#include "block/unwritten/unwritten.h"
#include "leak/scrub.h"

#include "os/next.h"
#include "preload/entry/mismatch.h"
#include "preload/entry/native_heap.h"
#include "preload/life/fork.h"

#include "preload/entry/negative_sizes.h"
#include "preload/observers/pinpoint.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static struct site *take_stack(struct thread *thread, const struct call *call) {
    struct site *site = thread_is_fallback(thread) ? &no_site : stack_of_call(call);
    thread->current_stack = site;
    return site;
}

// The next step after the fast path: `old` is the block that realloc is given, if any.
static struct block obtain(struct thread *thread, const struct request *request,
                           const struct block *old) {
    struct choice choice = {.placement = UNGUARDED, .is_cold = true};
    if (!thread_is_fallback(thread)) {
        fork_catch_up();
        choice = policy_choose(request->site, request->size, &thread->allocator.countdown);
        if (observers_decide_refusal(request->site, choice.ordinal))
            return (struct block){0};
    }
    // It must move, or the leak scan would miss pointers to it on pages that are still shared.
    if (old != NULL && block_is_inherited(old))
        choice.is_cold = true;
    pinpoint_place(request->site, &choice);
    uint32_t old_site = old != NULL ? old->label->allocated.site : 0; // resizing may overwrite it
    struct block block =
        old != NULL ? block_resize(&thread->allocator, old, request, choice)
                    : block_allocate(&thread->allocator, request, choice, (struct slot_request){0});
    if (block.label != NULL)
        observers_changed(thread,
                          &(struct heap_change){old != NULL ? old->address : 0, block.address,
                                                block.size, request->alignment, request->site,
                                                old != NULL ? old->size : 0, old_site});
    else
        check_failed_request(request);
    return block;
}

static void *leave_with(struct thread *thread, const struct block *block) {
    if (!thread_is_fallback(thread))
        allocator_publish(&thread->allocator);
    thread_leave(thread);
    if (block->label == NULL)
        errno = ENOMEM;
    return (void *)block->address;
}

static NOINLINE void *allocate_by_policy(struct thread *thread, const struct call *call,
                                         struct request *request) {
    if (thread == NULL) {
        thread = thread_enter_slowly();
        request->site = take_stack(thread, call);
    }
    struct block block = obtain(thread, request, NULL);
    // Without a stack, the scan could not tell that it is the loader's.
    if (block.label != NULL && thread_is_fallback(thread) && range_holds(loader_module, call->pc))
        block.label->marks.is_ignored = true;
    return leave_with(thread, &block);
}

static NOINLINE void *allocate_in_any_chunk(struct thread *thread, const struct request *request) {
    return allocate_quickly(ANY_CHUNKS, thread, request);
}

NOINLINE void *allocate_slowly(struct thread *thread, const struct call *call,
                               struct request request) {
    if (uses_native_heap())
        return native_allocate(call->pc, &request);
    void *block = thread != NULL && !gets_small_chunk(request.size)
                      ? allocate_in_any_chunk(thread, &request)
                      : NULL;
    return scrub_stack_and_registers(block != NULL ? block
                                                   : allocate_by_policy(thread, call, &request));
}

// The program has read the pointer from a freed or unwritten block, and that is the bug to report.
static COLD void report_pattern_pointer(uintptr_t pointer, const struct site *site) {
    struct pause pause;
    pause_begin(&pause);
    pause.thread->current_stack = site;
    diagnose_wild_pointer(pointer);
    pause_end(&pause);
}

// Both of these take locks of the loader's or wait for other threads, so the thread steps outside.
// False if the free has been dealt with.
static bool vet_outside(struct thread *thread, uintptr_t address,
                        struct deallocation *deallocation) {
    struct block block = heap_block_around(address);
    bool is_mismatch =
        block_state(&block) == BLOCK_LIVE && label_read(block.label).family != deallocation->family;
    if (thread_is_fallback(thread) || !(is_mismatch || is_pattern_pointer(address)))
        return true;
    thread_leave(thread);
    if (!is_mismatch)
        report_pattern_pointer(address, deallocation->site);
    else if (is_false_mismatch(&block, deallocation))
        *deallocation = (struct deallocation){label_read(block.label).family, NO_SIZE,
                                              alignment_of_code(label_read(block.label).alignment),
                                              deallocation->site};
    thread_enter()->current_stack = deallocation->site;
    return is_mismatch;
}

static struct block find_block(struct thread *thread, const void *pointer,
                               struct deallocation deallocation) {
    if (!vet_outside(thread, (uintptr_t)pointer, &deallocation))
        return (struct block){0};
    return block_to_free((uintptr_t)pointer, &deallocation);
}

NOINLINE void release_slowly(struct thread *thread, const struct call *call, void *pointer,
                             struct deallocation deallocation) {
    if (uses_native_heap()) {
        NATIVE(free)(pointer);
        return;
    }
    if (thread == NULL) {
        thread = thread_enter_slowly();
        deallocation.site = take_stack(thread, call);
    } else if (release_quickly(ANY_CHUNKS, thread, call,
                               label_to_free(ANY_CHUNKS, (uintptr_t)pointer), pointer,
                               &deallocation)) {
        return;
    }
    if (range_holds(loader_module, call->pc) && !thread_is_fallback(thread))
        pools_give_up(stacks_note_loader_free(pointer));
    struct block block = find_block(thread, pointer, deallocation);
    if (block.label != NULL) {
        observers_changed(thread,
                          &(struct heap_change){block.address, 0, block.size, 0, deallocation.site,
                                                block.size, block.label->allocated.site});
        block_free(&thread->allocator, &block, deallocation.site);
    }
    thread_leave(thread);
}

// For the small blocks that the policy skips. NULL if it does not apply.
ALWAYS_INLINE void *move_quickly(enum scope scope, struct allocator *allocator,
                                 const struct block *old, const struct request *request) {
    size_t kept = smaller(old->size, request->size);
    void *moved = block_allocate_quickly(scope, allocator, request);
    if (moved == NULL)
        return NULL;
    if (UNLIKELY(shadow_has_unwritten()))
        unwritten_note_copy((uintptr_t)moved, (struct range){old->address, old->address + kept});
    return NEXT(memcpy)(moved, (const void *)old->address, kept);
}

static NOINLINE void *resize_by_policy(struct thread *thread, const void *pointer,
                                       const struct request *request) {
    struct block old =
        find_block(thread, pointer, (struct deallocation){.size = NO_SIZE, .site = request->site});
    struct block block = obtain(thread, request, old.label != NULL ? &old : NULL);
    // After a bad pointer the program gets a new block to go on with, which is no leak of its own.
    if (block.label != NULL && old.label == NULL)
        block.label->marks.is_ignored = true;
    else if (block.label != NULL && block.label != old.label)
        block_free(&thread->allocator, &old, request->site);
    return leave_with(thread, &block);
}

ALWAYS_INLINE void *resize_in(enum scope scope, const struct call *call, void *pointer,
                              size_t size) {
    struct thread *thread = thread_enter();
    struct label *label = label_to_free(scope, (uintptr_t)pointer);
    const struct request request = {.size = size, .site = take_stack(thread, call)};
    const struct deallocation deallocation = {.size = NO_SIZE, .site = request.site};
    struct block old = block_to_free_quickly(scope, label, (uintptr_t)pointer, &deallocation);
    void *moved = old.label != NULL && !thread_is_fallback(thread)
                      ? move_quickly(scope, &thread->allocator, &old, &request)
                      : NULL;
    if (UNLIKELY(moved == NULL)) {
        moved = resize_by_policy(thread, pointer, &request);
        // For any other chunk the caller scrubs.
        return scope == SMALL_CHUNKS ? scrub_stack_and_registers(moved) : moved;
    }
    if (UNLIKELY(changes_are_observed))
        observers_changed(thread,
                          &(struct heap_change){old.address, (uintptr_t)moved, size, 0,
                                                request.site, old.size, old.label->allocated.site});
    if (LIKELY(label_begin_freeing(label)))
        block_retire_quickly(scope, &thread->allocator, &old, request.site);
    else
        block_free(&thread->allocator, &old, request.site);
    thread_leave(thread);
    return moved;
}

static NOINLINE void *resize_in_any_chunk(const struct call *call, void *pointer, size_t size) {
    return resize_in(ANY_CHUNKS, call, pointer, size);
}

WIPES_REGISTERS("used")
void *reallocate_block(const struct call *call, void *pointer, size_t size) {
    if (UNLIKELY(process_runs_natively()))
        return NATIVE(realloc)(pointer, size);
    return LIKELY(gets_small_chunk(size))
               ? resize_in(SMALL_CHUNKS, call, pointer, size)
               : scrub_stack_and_registers(resize_in_any_chunk(call, pointer, size));
}
