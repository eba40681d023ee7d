#include "os/system.h"

#include "os/memory.h"

#include <errno.h>
#include <sched.h>
#include <sys/wait.h>
#include <time.h>

enum { BILLION = 1000000000 };

uint64_t system_nanoseconds(void) {
    struct timespec now = {0, 0};
    SYSTEM_CALL(clock_gettime, CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * BILLION + (uint64_t)now.tv_nsec;
}

void system_sleep(uint64_t nanoseconds) {
    struct timespec time = {(time_t)(nanoseconds / BILLION), (long)(nanoseconds % BILLION)};
    SYSTEM_CALL(nanosleep, &time);
}

bool system_thread_exists(int thread_id) {
    return SYSTEM_CALL(tgkill, system_process_id(), thread_id, 0) != -ESRCH;
}

_Noreturn void system_exit(int status) {
    for (;;)
        SYSTEM_CALL(exit_group, status);
}

uint64_t signals_change_mask(int how, uint64_t signals) {
    uint64_t before = 0;
    SYSTEM_CALL(rt_sigprocmask, how, &signals, &before, sizeof signals);
    return before;
}

bool signal_queue(int thread_id, const siginfo_t *details) {
    return SYSTEM_CALL(rt_tgsigqueueinfo, system_process_id(), thread_id, details->si_signo,
                       details) == 0;
}

int system_run_child(int (*work)(void *), void *argument) {
    char *stack = memory_map_internal(GRANULE);
    if (stack == NULL)
        return -1;
    int saved_errno = errno;
    uint64_t mask = signals_change_mask(SIG_SETMASK, UINT64_MAX);
    int child = clone(work, stack + GRANULE, CLONE_VM | CLONE_VFORK, argument);
    int status = -1;
    if (child > 0)
        SYSTEM_CALL(wait4, child, &status, __WALL);
    signals_change_mask(SIG_SETMASK, mask);
    errno = saved_errno;
    memory_unmap_internal(stack, GRANULE);
    return status;
}
