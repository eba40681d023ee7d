#include "preload/calls/system_calls.h"

#include "os/native.h"
#include "preload/calls/kernel.h"
#include "preload/calls/requests.h"
#include "preload/calls/rows.h"

#include <fcntl.h>
#include <mqueue.h>
#include <poll.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/sem.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/times.h>
#include <sys/timex.h>
#include <sys/utsname.h>
#include <time.h>
#include <utime.h>

// Structures of the kernel that glibc does not declare, or declares otherwise.
enum {
    ACTION_SIZE = 32,
    AIO_BLOCK_SIZE = 64,
    AIO_EVENT_SIZE = 32,
    CACHE_RANGE_SIZE = 16,
    CACHE_STATUS_SIZE = 40,
    FUTEX_WAITER_SIZE = 24,
    RING_PARAMETERS_SIZE = 120,
};

#define CALL(name, ...)                                                                            \
    void check_##name##_arguments(struct check *call, const long *arguments) {                     \
        __VA_ARGS__;                                                                               \
    }
#define X86_CALL CALL
#define NEW_CALL(number, ...) CALL(__VA_ARGS__)
#include "preload/calls/system_calls.def"

// libunwind asks whether a page can be read by writing its first byte to a pipe.
static bool is_probe(long number, const long *arguments) {
    return number == SYS_write && SIZE(2) == 1 && SIZE(1) % page_size == 0;
}

void check_system_call(long number, const long arguments[6]) {
    if (is_probe(number, arguments))
        return;
    switch (number) {
#define NEW_CALL(number, name, ...)                                                                \
    case number:                                                                                   \
        return check_##name##_arguments(                                                           \
            &(struct check){#name, .is_system_call = code_is_translated}, arguments);
#define CALL(name, ...) NEW_CALL(SYS_##name, name, )
#ifdef __x86_64__
#define X86_CALL CALL
#else
#define X86_CALL(...)
#endif
#include "preload/calls/system_calls.def"
    default:
        return;
    }
}

bool system_call_has_row(long number) {
    switch (number) {
#define NEW_CALL(number, ...) case number:
#define CALL(name, ...) case SYS_##name:
#ifdef __x86_64__
#define X86_CALL CALL
#else
#define X86_CALL(...)
#endif
#include "preload/calls/system_calls.def"
        return true;
    default:
        return false;
    }
}
