// One of Valgrind's client requests, as a program makes it. The numbers are Valgrind's binary
// interface, which never changes.
#pragma once

#include "stack/call.h"

enum request_code {
    REQUEST_RUNNING_ON_VALGRIND = 0x1001,
    REQUEST_DISCARD_TRANSLATIONS,
    REQUEST_COUNT_ERRORS = 0x1201,
    REQUEST_MALLOCLIKE_BLOCK = 0x1301,
    REQUEST_FREELIKE_BLOCK,
    REQUEST_CREATE_MEMPOOL,
    REQUEST_DESTROY_MEMPOOL,
    REQUEST_MEMPOOL_ALLOC,
    REQUEST_MEMPOOL_FREE,
    REQUEST_MEMPOOL_TRIM,
    REQUEST_MOVE_MEMPOOL,
    REQUEST_MEMPOOL_CHANGE,
    REQUEST_MEMPOOL_EXISTS,
    REQUEST_RESIZEINPLACE_BLOCK,
    REQUEST_OLD_PRINTF = 0x1401, // a va_list is passed as a pointer, so these are like the next two
    REQUEST_OLD_PRINTF_BACKTRACE,
    REQUEST_PRINTF,
    REQUEST_PRINTF_BACKTRACE,
    REQUEST_STACK_REGISTER = 0x1501,
    REQUEST_STACK_DEREGISTER,
    REQUEST_STACK_CHANGE,
    REQUEST_CHANGE_ERR_DISABLEMENT = 0x1801,

    REQUEST_MAKE_MEM_NOACCESS = 'M' << 24 | 'C' << 16,
    REQUEST_MAKE_MEM_UNDEFINED,
    REQUEST_MAKE_MEM_DEFINED,
    REQUEST_DISCARD,
    REQUEST_CHECK_MEM_IS_ADDRESSABLE,
    REQUEST_CHECK_MEM_IS_DEFINED,
    REQUEST_DO_LEAK_CHECK,
    REQUEST_COUNT_LEAKS,
    REQUEST_GET_VBITS,
    REQUEST_SET_VBITS,
    REQUEST_CREATE_BLOCK,
    REQUEST_MAKE_MEM_DEFINED_IF_ADDRESSABLE,
    REQUEST_COUNT_LEAK_BLOCKS,
    REQUEST_ENABLE_ADDR_ERROR_REPORTING_IN_RANGE,
    REQUEST_DISABLE_ADDR_ERROR_REPORTING_IN_RANGE,
};

struct client_request {
    const uintptr_t *arguments; // five, in the program's frame
    uintptr_t answer;           // starts as the program's default
    struct call call;           // named after the macro
};

// Each is called from outside the library.
typedef void request_handler(struct client_request *request);

// Of the many requests whose first two arguments are an address and a size.
static inline struct range range_of_request(const struct client_request *request) {
    return range_from(request->arguments[0], request->arguments[1]);
}
