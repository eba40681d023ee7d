#include "preload/exact/openings.h"

#include "preload/life/fork.h"
#include "preload/observers/open_descriptors.h"
#include "preload/state/process.h"
#include "preload/state/thread.h"
#include "stack/capture.h"
#include "stack/walk.h"

#include <fcntl.h>

bool may_open_descriptor(long number) {
    static const short numbers[] = {
        SYS_open,          SYS_openat,        SYS_openat2,        SYS_creat,
        SYS_dup,           SYS_dup2,          SYS_dup3,           SYS_fcntl,
        SYS_pipe,          SYS_pipe2,         SYS_socket,         SYS_socketpair,
        SYS_accept,        SYS_accept4,       SYS_eventfd,        SYS_eventfd2,
        SYS_epoll_create,  SYS_epoll_create1, SYS_signalfd,       SYS_signalfd4,
        SYS_inotify_init,  SYS_inotify_init1, SYS_timerfd_create, SYS_memfd_create,
        SYS_fanotify_init, SYS_mq_open,       SYS_pidfd_open,     SYS_perf_event_open,
        SYS_io_uring_setup};
    for (size_t index = 0; process.options.list_descriptors && index < COUNT_OF(numbers); index++) {
        if (numbers[index] == number)
            return true;
    }
    return false;
}

static bool opens_descriptor(long number, const long arguments[6]) {
    if (!may_open_descriptor(number))
        return false;
    int command = (int)arguments[1];
    return number != SYS_fcntl || command == F_DUPFD || command == F_DUPFD_CLOEXEC;
}

static const struct site *current_stack(void) {
    struct thread *thread = thread_enter();
    struct registers registers;
    walk_out_of_library(&registers);
    const struct site *stack = stack_of_registers(&registers);
    thread_leave(thread);
    return stack;
}

// The thread's last system call.
static THREAD_LOCAL struct {
    const struct site *stack; // NULL if it opens nothing
    uintptr_t inverted_pair;  // where it puts two descriptors, hidden from the leak scan; or 0
} last_call;

bool openings_before(long number, const long arguments[6]) {
    last_call.stack = NULL;
    if (!opens_descriptor(number, arguments) || thread_is_inside())
        return false;
    fork_catch_up();
    if (!process_is_self())
        return false;
    bool is_pipe = number == SYS_pipe || number == SYS_pipe2;
    last_call.stack = current_stack();
    last_call.inverted_pair = is_pipe                    ? ~(uintptr_t)arguments[0]
                              : number == SYS_socketpair ? ~(uintptr_t)arguments[3]
                                                         : 0;
    return true;
}

bool openings_after(long result) {
    if (last_call.stack == NULL)
        return false;
    if (result == 0 && last_call.inverted_pair != 0) {
        const int *pair = (const int *)~last_call.inverted_pair;
        descriptor_note_opening(pair[0], last_call.stack);
        descriptor_note_opening(pair[1], last_call.stack);
    } else if (result >= 0) {
        descriptor_note_opening(result, last_call.stack);
    }
    return true;
}
