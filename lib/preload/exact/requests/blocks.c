#include "preload/exact/requests/blocks.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"
#include "block/pools/annotated.h"
#include "preload/exact/values.h"
#include "preload/observers/ignoring.h"
#include "preload/observers/usage.h"
#include "preload/state/thread.h"
#include "stack/capture.h"

enum { POOL_AUTO_FREE = 1 }; // the other flag only keeps Memcheck from aborting at nested blocks

static struct thread *enter_for(const struct client_request *request) {
    struct thread *thread = thread_enter();
    thread->current_stack = stack_of_call(&request->call);
    return thread;
}

static struct requester requester_of(struct thread *thread) {
    return (struct requester){&thread->allocator, thread->current_stack};
}

static void leave_with_block(struct thread *thread, const struct block *block, bool is_zeroed) {
    ignoring_apply(block);
    if (block->label != NULL)
        usage_count(thread, block->size);
    thread_leave(thread);
    struct range body = {block->address, block_end(block)};
    if (is_zeroed)
        values_declare_written(body);
    else
        values_declare_unwritten(body);
}

void answer_malloclike(struct client_request *request) {
    if (request->arguments[0] == 0)
        return;
    struct thread *thread = enter_for(request);
    struct block block =
        annotated_allocate(requester_of(thread), range_of_request(request), request->arguments[2]);
    leave_with_block(thread, &block, request->arguments[3] != 0);
}

void answer_freelike(struct client_request *request) {
    if (request->arguments[0] == 0)
        return;
    struct thread *thread = enter_for(request);
    annotated_free(requester_of(thread), request->arguments[0], request->arguments[1]);
    thread_leave(thread);
}

void answer_resize_in_place(struct client_request *request) {
    struct range old = range_of_request(request);
    size_t size = request->arguments[2];
    if (old.start == 0)
        return;
    struct thread *thread = enter_for(request);
    bool is_resized = annotated_resize(old, size, request->arguments[3]);
    thread_leave(thread);
    if (is_resized)
        values_declare_unwritten((struct range){old.end, old.start + size});
}

void answer_pool_create(struct client_request *request) {
    struct annotated_options options = {.redzone = (uint32_t)request->arguments[1],
                                        .is_zeroed = request->arguments[2] != 0,
                                        .frees_nested = request->arguments[3] & POOL_AUTO_FREE};
    struct thread *thread = thread_enter();
    annotated_pool_create(request->arguments[0], options);
    thread_leave(thread);
}

// The pool that the first argument names. Reports it if there is none.
static struct pool *pool_of(const struct client_request *request) {
    uintptr_t anchor = request->arguments[0];
    struct pool *pool = annotated_pool_at(anchor);
    if (pool == NULL && !has_native_thread()) {
        struct block block = block_around(anchor);
        struct finding_entry finding =
            finding_about(&block, FINDING_INVALID_FREE, DETECTED_IN_CALL, anchor);
        finding.mismatch = MISMATCH_POOL;
        settings.on_finding(&finding);
    }
    return pool;
}

void answer_pool_destroy(struct client_request *request) {
    struct thread *thread = enter_for(request);
    struct pool *pool = pool_of(request);
    if (pool != NULL)
        annotated_pool_destroy(requester_of(thread), pool);
    thread_leave(thread);
}

static struct range range_after_anchor(const struct client_request *request) {
    return range_from(request->arguments[1], request->arguments[2]);
}

void answer_pool_allocate(struct client_request *request) {
    struct thread *thread = enter_for(request);
    struct pool *pool = pool_of(request);
    struct block block = {0};
    if (pool != NULL)
        block = annotated_pool_allocate(requester_of(thread), pool, range_after_anchor(request));
    leave_with_block(thread, &block, pool == NULL || pool->is_zeroed);
}

void answer_pool_free(struct client_request *request) {
    struct thread *thread = enter_for(request);
    struct pool *pool = pool_of(request);
    if (pool != NULL)
        annotated_pool_free(requester_of(thread), pool, request->arguments[1]);
    thread_leave(thread);
}

void answer_pool_trim(struct client_request *request) {
    struct thread *thread = enter_for(request);
    struct pool *pool = pool_of(request);
    if (pool != NULL)
        annotated_pool_trim(requester_of(thread), pool, range_after_anchor(request));
    thread_leave(thread);
}

void answer_pool_change(struct client_request *request) {
    struct thread *thread = enter_for(request);
    struct pool *pool = pool_of(request);
    if (pool != NULL)
        annotated_pool_change(pool, request->arguments[1],
                              range_from(request->arguments[2], request->arguments[3]));
    thread_leave(thread);
}

void answer_pool_move(struct client_request *request) {
    struct thread *thread = enter_for(request);
    struct pool *pool = pool_of(request);
    if (pool != NULL)
        annotated_pool_move(pool, request->arguments[1]);
    thread_leave(thread);
}

void answer_pool_exists(struct client_request *request) {
    struct thread *thread = thread_enter();
    request->answer = annotated_pool_at(request->arguments[0]) != NULL;
    thread_leave(thread);
}
