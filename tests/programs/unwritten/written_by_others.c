// The kernel and glibc write zeros into the middle of a large block, which holds zeros already.
// options: --exact
// expect: clean
// twin: none
#include "values.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

// The action writes `size` bytes at `to`.
#define WRITES(size, action)                                                                       \
    do {                                                                                           \
        char *block = malloc(200000);                                                              \
        void *to = hide(block + 100000);                                                           \
        REQUIRE(action);                                                                           \
        branch_on_each(to, size);                                                                  \
        free(block);                                                                               \
    } while (0)

static void by_kernel(void) {
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    REQUIRE(write(ends[0], (char[48]){0}, 48) == 48);
    WRITES(16, recv(ends[1], to, 16, 0) == 16);
    WRITES(16, readv(ends[1], &(struct iovec){to, 16}, 1) == 16);
    WRITES(16,
           recvmsg(ends[1], &(struct msghdr){.msg_iov = &(struct iovec){to, 16}, .msg_iovlen = 1},
                   0) == 16);
    WRITES(sizeof(int), ioctl(ends[1], FIONREAD, to) == 0);
    WRITES(sizeof(struct stat), stat("/", to) == 0);
    WRITES(sizeof(struct timespec), clock_gettime(CLOCK_MONOTONIC, to) == 0);

    int poller = epoll_create1(0);
    REQUIRE(epoll_ctl(poller, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){.events = EPOLLOUT}) ==
            0);
    WRITES(sizeof(struct epoll_event), epoll_wait(poller, to, 4, 0) == 1);
    if (fork() == 0)
        _exit(0);
    WRITES(sizeof(int), wait(to) > 0);
}

static void by_glibc(void) {
    FILE *zeros = fopen("/dev/zero", "r");
    WRITES(20000, fread(to, 1, 20000, zeros) == 20000);
    WRITES(9, fgets(to, 9, zeros) != NULL);
    fclose(zeros);
    WRITES(99, strncpy(to, "a", 99) != NULL);
    WRITES(2, sprintf(to, "%c", 0) == 1);
    WRITES(sizeof(int), sscanf("0", "%d", (int *)to) == 1);
    WRITES(2 * sizeof(wchar_t), mbstowcs(to, "a", 9) == 1);
    WRITES(2, strxfrm(to, "a", 9) == 1);
    WRITES(2, realpath("/", to) != NULL);
}

void run(void) {
    by_kernel();
    by_glibc();
}
