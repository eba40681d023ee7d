#include "preload/exact/openings.h"

#include "os/files.h"
#include "preload/life/fork.h"
#include "preload/life/sandbox.h"
#include "preload/observers/open_descriptors.h"
#include "preload/state/process.h"
#include "preload/state/thread.h"
#include "stack/capture.h"
#include "stack/walk.h"

#include <fcntl.h>
#include <sys/stat.h>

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

static bool is_fifo_or_device(long folder, long path) {
    struct stat status = {0};
    return SYSTEM_CALL(newfstatat, folder, path, &status, 0) == 0 &&
           (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode));
}

static bool may_wait(long number, const long arguments[6]) {
    if (number == SYS_open || number == SYS_creat)
        return is_fifo_or_device(AT_FDCWD, arguments[0]);
    if (number == SYS_openat || number == SYS_openat2)
        return is_fifo_or_device(arguments[0], arguments[1]);
    return number == SYS_accept || number == SYS_accept4;
}

static int lowest_free_descriptor(void) {
    int descriptor = file_open("/", O_PATH);
    file_close(descriptor);
    return descriptor;
}

static const struct site *current_stack(void) {
    struct thread *thread = thread_enter();
    struct registers registers;
    walk_out_of_library(&registers);
    const struct site *stack = stack_of_registers(&registers);
    thread_leave(thread);
    return stack;
}

static void note_result(long number, const long arguments[6], long result) {
    const struct site *stack = current_stack();
    if (number != SYS_pipe && number != SYS_pipe2 && number != SYS_socketpair) {
        descriptor_note_opening(result, stack, true);
        return;
    }
    const int *pair = (const int *)arguments[number == SYS_socketpair ? 3 : 0];
    descriptor_note_opening(pair[0], stack, true);
    descriptor_note_opening(pair[1], stack, true);
}

// The translator does not show its host a call's result, so the call is made here. But signals are
// blocked here, which a call that waits cannot do without: its result is foreseen instead. Nor can
// a call that a seccomp filter may turn into a signal, and those go unseen.
bool openings_take_system_call(long number, const long arguments[6], long *result) {
    if (!opens_descriptor(number, arguments) || thread_is_inside() || sandbox_was_entered())
        return false;
    fork_catch_up();
    if (!process_is_self())
        return false;
    if (may_wait(number, arguments)) {
        const struct site *stack = current_stack();
        descriptor_note_opening(lowest_free_descriptor(), stack, false);
        return false;
    }
    *result = system_call6(number, arguments[0], arguments[1], arguments[2], arguments[3],
                           arguments[4], arguments[5]);
    if (*result >= 0)
        note_result(number, arguments, *result);
    return true;
}
