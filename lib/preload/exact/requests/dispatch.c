#include "preload/exact/requests/dispatch.h"

#include "preload/exact/requests/blocks.h"
#include "preload/exact/requests/errors.h"
#include "preload/exact/requests/leak_checks.h"
#include "preload/exact/requests/memory.h"
#include "preload/exact/requests/messages.h"
#include "preload/exact/requests/stacks.h"
#include "preload/life/fork.h"
#include "preload/state/thread.h"

static void answer_running(struct client_request *request) {
    request->answer = 1;
}

// The translator notices by itself when code changes.
static void answer_discard_translations(struct client_request *request) {
    request->answer = 0;
}

struct handling {
    const char *name;
    request_handler *handler;
};

#define HANDLE(name, handler)                                                                      \
    case REQUEST_##name:                                                                           \
        return (struct handling) {                                                                 \
            "VALGRIND_" #name, handler                                                             \
        }

static struct handling handling_of(uintptr_t code) {
    switch (code) {
        HANDLE(RUNNING_ON_VALGRIND, answer_running);
        HANDLE(DISCARD_TRANSLATIONS, answer_discard_translations);

        HANDLE(MAKE_MEM_NOACCESS, answer_make_no_access);
        HANDLE(MAKE_MEM_UNDEFINED, answer_make_undefined);
        HANDLE(MAKE_MEM_DEFINED, answer_make_defined);
        HANDLE(MAKE_MEM_DEFINED_IF_ADDRESSABLE, answer_make_defined_if_addressable);
        HANDLE(CHECK_MEM_IS_ADDRESSABLE, answer_check_addressable);
        HANDLE(CHECK_MEM_IS_DEFINED, answer_check_defined);
        HANDLE(GET_VBITS, answer_get_validity);
        HANDLE(SET_VBITS, answer_set_validity);

        HANDLE(MALLOCLIKE_BLOCK, answer_malloclike);
        HANDLE(FREELIKE_BLOCK, answer_freelike);
        HANDLE(RESIZEINPLACE_BLOCK, answer_resize_in_place);
        HANDLE(CREATE_MEMPOOL, answer_pool_create);
        HANDLE(DESTROY_MEMPOOL, answer_pool_destroy);
        HANDLE(MEMPOOL_ALLOC, answer_pool_allocate);
        HANDLE(MEMPOOL_FREE, answer_pool_free);
        HANDLE(MEMPOOL_TRIM, answer_pool_trim);
        HANDLE(MEMPOOL_CHANGE, answer_pool_change);
        HANDLE(MOVE_MEMPOOL, answer_pool_move);
        HANDLE(MEMPOOL_EXISTS, answer_pool_exists);

        HANDLE(DO_LEAK_CHECK, answer_leak_check);
        HANDLE(COUNT_LEAKS, answer_count_leaked_bytes);
        HANDLE(COUNT_LEAK_BLOCKS, answer_count_leaked_blocks);

        HANDLE(COUNT_ERRORS, answer_count_errors);
        HANDLE(CHANGE_ERR_DISABLEMENT, answer_change_disablement);
        HANDLE(DISABLE_ADDR_ERROR_REPORTING_IN_RANGE, answer_disable_range);
        HANDLE(ENABLE_ADDR_ERROR_REPORTING_IN_RANGE, answer_enable_range);

        HANDLE(STACK_REGISTER, answer_stack_register);
        HANDLE(STACK_DEREGISTER, answer_stack_deregister);
        HANDLE(STACK_CHANGE, answer_stack_change);

        HANDLE(PRINTF, answer_print);
        HANDLE(OLD_PRINTF, answer_print);
        HANDLE(PRINTF_BACKTRACE, answer_print_with_stack);
        HANDLE(OLD_PRINTF_BACKTRACE, answer_print_with_stack);
    default:
        return (struct handling){NULL, NULL};
    }
}

uintptr_t answer_client_request(const uintptr_t *words, uintptr_t fallback,
                                const struct call *call) {
    struct handling handling = handling_of(words[0]);
    if (handling.handler == NULL || thread_is_inside())
        return fallback;
    fork_catch_up();
    struct client_request request = {words + 1, fallback, *call};
    request.call.name = handling.name;
    handling.handler(&request);
    return request.answer;
}
