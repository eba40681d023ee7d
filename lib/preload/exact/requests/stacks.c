#include "preload/exact/requests/stacks.h"

#include "block/pools/access.h"
#include "block/pools/stacks.h"
#include "preload/state/thread.h"

// Programs give the two ends in either order. Whatever was known of the memory no longer holds, as
// stores to a stack are not checked.
static struct range take_as_stack(uintptr_t one_end, uintptr_t other_end) {
    struct range stack = {smaller(one_end, other_end), larger(one_end, other_end)};
    access_forget(stack);
    return stack;
}

void answer_stack_register(struct client_request *request) {
    struct thread *thread = thread_enter();
    request->answer = stacks_register(take_as_stack(request->arguments[0], request->arguments[1]));
    thread_leave(thread);
}

void answer_stack_deregister(struct client_request *request) {
    struct thread *thread = thread_enter();
    stacks_deregister(request->arguments[0]);
    thread_leave(thread);
}

void answer_stack_change(struct client_request *request) {
    struct thread *thread = thread_enter();
    stacks_change(request->arguments[0],
                  take_as_stack(request->arguments[1], request->arguments[2]));
    thread_leave(thread);
}
