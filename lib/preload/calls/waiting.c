// Waiting for descriptors, for children and for time to pass.
#include "preload/calls/kernel.h"

#include <limits.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <time.h>

// glibc itself reads the time limits of ppoll, select and pselect, in sight of the guards.
#define POLL(name, parameters, arguments)                                                          \
    FORTIFIED(int, name, parameters, arguments, in_heap(files),                                    \
              check_write(call, files, bytes_of(count, sizeof *files)))

POLL(poll, (struct pollfd * files, nfds_t count, int limit), (files, count, limit))
POLL(ppoll,
     (struct pollfd * files, nfds_t count, const struct timespec *limit, const sigset_t *mask),
     (files, count, limit, mask))

// The kernel works in whole words, and stops at the end of the process's table of descriptors.
// Programs rely on that when they give a count above FD_SETSIZE for an ordinary set.
static void check_set(struct check *call, const fd_set *set, int count) {
    size_t bits = smaller(bytes_of_signed(count, 1), FD_SETSIZE);
    check_write(call, set, align_up(bits, NFDBITS) / CHAR_BIT);
}

#define SELECT(name, more_parameters, more_arguments)                                              \
    CHECKED(                                                                                       \
        int, name, (int count, fd_set *in, fd_set *out, fd_set *urgent, LIST more_parameters),     \
        (count, in, out, urgent, LIST more_arguments),                                             \
        in_heap(in) || in_heap(out) || in_heap(urgent),                                            \
        (check_set(call, in, count), check_set(call, out, count), check_set(call, urgent, count)))

SELECT(select, (struct timeval * limit), (limit))
SELECT(pselect, (const struct timespec *limit, const sigset_t *mask), (limit, mask))

#define EPOLL(name, more_parameters, more_arguments)                                               \
    BUFFER(int, name, (int file, struct epoll_event *events, int count, LIST more_parameters),     \
           (file, events, count, LIST more_arguments), check_write, events,                        \
           bytes_of_signed(count, sizeof *events))

EPOLL(epoll_wait, (int limit), (limit))
EPOLL(epoll_pwait, (int limit, const sigset_t *mask), (limit, mask))
BUFFER(int, epoll_ctl, (int file, int action, int watched, struct epoll_event *event),
       (file, action, watched, event), check_read, event,
       action == EPOLL_CTL_DEL ? 0 : sizeof *event)

#define WAIT_WITH_USAGE(name, parameters, arguments)                                               \
    CHECKED(pid_t, name, parameters, arguments, in_heap(status) || in_heap(usage),                 \
            (check_write(call, status, sizeof *status), check_write(call, usage, sizeof *usage)))

RESULT(pid_t, wait, (int *result), (result))
RESULT(pid_t, waitpid, (pid_t id, int *result, int flags), (id, result, flags))
RESULT(int, waitid, (idtype_t type, id_t id, siginfo_t *result, int flags),
       (type, id, result, flags))
WAIT_WITH_USAGE(wait3, (int *status, int flags, struct rusage *usage), (status, flags, usage))
WAIT_WITH_USAGE(wait4, (pid_t id, int *status, int flags, struct rusage *usage),
                (id, status, flags, usage))

#define SLEEP(name, parameters, arguments, tells_rest)                                             \
    CHECKED(int, name, parameters, arguments, in_heap(span) || in_heap(rest),                      \
            (check_read(call, span, sizeof *span),                                                 \
             check_write(call, rest, (tells_rest) ? sizeof *rest : 0)))

SLEEP(nanosleep, (const struct timespec *span, struct timespec *rest), (span, rest), true)
SLEEP(clock_nanosleep,
      (clockid_t clock, int flags, const struct timespec *span, struct timespec *rest),
      (clock, flags, span, rest), (flags & TIMER_ABSTIME) == 0)
