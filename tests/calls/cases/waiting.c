#include "case.h"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <time.h>

int __poll_chk(struct pollfd *, nfds_t, int, size_t);
int __ppoll_chk(struct pollfd *, nfds_t, const struct timespec *, const sigset_t *, size_t);

// A bad block may hold any span, and nobody should sleep that long.
enum { NO_CLOCK = 1000 };

#define NO_TIME (&(struct timespec){0})
#define NO_WAIT (&(struct timeval){0})

static long select_with_any_count(void) {
    fd_set *set = calloc(1, sizeof *set);
    long result = select(1 << 20, set, NULL, NULL, NO_WAIT);
    free(set);
    return result;
}

WRITES_OBJECT(struct pollfd[3], poll, OBJECT, 3, 0)
WRITES_OBJECT(struct pollfd[3], ppoll, OBJECT, 3, NO_TIME, NULL)
WRITES_OBJECT(struct pollfd[3], __poll_chk, OBJECT, 3, 0, capacity)
WRITES_OBJECT(struct pollfd[3], __ppoll_chk, OBJECT, 3, NO_TIME, NULL, capacity)
WRITES_OBJECT(long, select, 1, OBJECT, NULL, NULL, NO_WAIT)
WRITES_OBJECT(long, select, 64, NULL, OBJECT, NULL, NO_WAIT)
WRITES_OBJECT(long[2], pselect, 65, NULL, NULL, OBJECT, NO_TIME, NULL)
WRITES_OBJECT(struct epoll_event[3], epoll_wait, sink(), OBJECT, 3, 0)
WRITES_OBJECT(struct epoll_event[3], epoll_pwait, sink(), OBJECT, 3, 0, NULL)
READS_OBJECT(struct epoll_event, epoll_ctl, sink(), EPOLL_CTL_ADD, -1, OBJECT)
WRITES_OBJECT(int, wait, OBJECT)
WRITES_OBJECT(int, waitpid, -1, OBJECT, 0)
WRITES_OBJECT(int, wait3, OBJECT, 0, NULL)
WRITES_OBJECT(struct rusage, wait4, -1, NULL, 0, OBJECT)
WRITES_OBJECT(siginfo_t, waitid, P_ALL, 0, OBJECT, WEXITED)
READS_OBJECT(struct timespec, clock_nanosleep, NO_CLOCK, 0, OBJECT, NULL)
WRITES_OBJECT(struct timespec, nanosleep, NO_TIME, OBJECT)
WRITES_OBJECT(struct timespec, clock_nanosleep, CLOCK_MONOTONIC, 0, NO_TIME, OBJECT)

FINE(char, poll((void *)(block + COUNT), 0, 0))
FINE(char, select_with_any_count())
FINE(char, OUTCOME(select(-1, (void *)(block + COUNT), NULL, NULL, NO_WAIT)))
FINE(char, OUTCOME(epoll_wait(sink(), OBJECT, -(int)capacity, 0)))
FINE(char, OUTCOME(epoll_ctl(sink(), EPOLL_CTL_DEL, -1, OBJECT)))
FINE(char, clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, NO_TIME, OBJECT))
