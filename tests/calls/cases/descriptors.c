#include "case.h"

#include <limits.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

ssize_t __read_chk(int, void *, size_t, size_t);
ssize_t __pread_chk(int, void *, size_t, off_t, size_t);
ssize_t __pread64_chk(int, void *, size_t, off64_t, size_t);
ssize_t __recv_chk(int, void *, size_t, size_t, int);
ssize_t __recvfrom_chk(int, void *, size_t, size_t, int, struct sockaddr *, socklen_t *);

#define SIZE (COUNT * sizeof *block)
#define VECTOR(start) ((struct iovec[]){{outside, 0}, {start, SIZE}})
#define MESSAGE(...) (&(struct msghdr){__VA_ARGS__})

static void *bad = (void *)64;

WRITES(char, NUMBER, read, source(), block, COUNT)
WRITES(char, NUMBER, __read_chk, source(), block, COUNT, capacity)
WRITES(char, NUMBER, pread, source(), block, COUNT, 0)
WRITES(char, NUMBER, pread64, source(), block, COUNT, 0)
WRITES(char, NUMBER, __pread_chk, source(), block, COUNT, 0, capacity)
WRITES(char, NUMBER, __pread64_chk, source(), block, COUNT, 0, capacity)
WRITES(char, NUMBER, recv, receiver(), block, COUNT, 0)
WRITES(char, NUMBER, __recv_chk, receiver(), block, COUNT, capacity, 0)
WRITES(char, NUMBER, recvfrom, receiver(), block, COUNT, 0, NULL, NULL)
WRITES(char, NUMBER, __recvfrom_chk, receiver(), block, COUNT, capacity, 0, NULL, NULL)
WRITES(char, NUMBER, readv, source(), VECTOR(block), 2)
WRITES(char, NUMBER, preadv, source(), VECTOR(block), 2, 0)
WRITES(char, NUMBER, preadv64, source(), VECTOR(block), 2, 0)
WRITES(char, NUMBER, preadv2, source(), VECTOR(block), 2, 0, 0)
WRITES(char, NUMBER, preadv64v2, source(), VECTOR(block), 2, 0, 0)
WRITES(char, NUMBER, recvmsg, receiver(), MESSAGE(.msg_iov = VECTOR(block), .msg_iovlen = 2), 0)
WRITES(char, NUMBER, recvmsg, receiver(), MESSAGE(.msg_name = block, .msg_namelen = COUNT), 0)
WRITES(char, NUMBER, recvfrom, receiver(), outside, 1, 0, (void *)block, &(socklen_t){COUNT})

READS(char, NUMBER, write, sink(), block, SIZE)
READS(char, NUMBER, pwrite, sink(), block, SIZE, 0)
READS(char, NUMBER, pwrite64, sink(), block, SIZE, 0)
READS(char, NUMBER, send, sender(), block, SIZE, 0)
READS(char, NUMBER, sendto, sender(), block, SIZE, 0, NULL, 0)
READS(char, NUMBER, sendmsg, sender(), MESSAGE(.msg_iov = VECTOR(block), .msg_iovlen = 2), 0)
READS(char, NUMBER, writev, sink(), VECTOR(block), 2)
READS(char, NUMBER, pwritev, sink(), VECTOR(block), 2, 0)
READS(char, NUMBER, pwritev64, sink(), VECTOR(block), 2, 0)
READS(char, NUMBER, pwritev2, sink(), VECTOR(block), 2, 0, 0)
READS(char, NUMBER, pwritev64v2, sink(), VECTOR(block), 2, 0, 0)
READS(char, NUMBER, sendto, sender(), text, 1, 0, (void *)block, COUNT)
READS(char, NUMBER, sendmsg, sender(), MESSAGE(.msg_control = block, .msg_controllen = COUNT), 0)

SENDS_UNSET(write, sink(), block, SIZE)
SENDS_UNSET(pwrite, sink(), block, SIZE, 0)
SENDS_UNSET(pwrite64, sink(), block, SIZE, 0)
SENDS_UNSET(send, sender(), block, SIZE, 0)
SENDS_UNSET(sendto, sender(), block, SIZE, 0, NULL, 0)
SENDS_UNSET(sendmsg, sender(), MESSAGE(.msg_iov = VECTOR(block), .msg_iovlen = 2), 0)
SENDS_UNSET(writev, sink(), VECTOR(block), 2)
SENDS_UNSET(pwritev, sink(), VECTOR(block), 2, 0)
SENDS_UNSET(pwritev64, sink(), VECTOR(block), 2, 0)
SENDS_UNSET(pwritev2, sink(), VECTOR(block), 2, 0, 0)
SENDS_UNSET(pwritev64v2, sink(), VECTOR(block), 2, 0, 0)

FINE(char, OUTCOME(write(sink(), bad, 1)))
FINE(char, OUTCOME(writev(sink(), bad, 2)))
FINE(char, OUTCOME(writev(sink(), VECTOR((char *)bad), 2)))
FINE(char, OUTCOME(readv(source(), (void *)block, -(int)capacity)))
FINE(char, OUTCOME(readv(source(), (void *)block, IOV_MAX + 1)))
FINE(char, OUTCOME(sendmsg(sender(), bad, 0)))
FINE(char, OUTCOME(recvmsg(receiver(), MESSAGE(.msg_iov = bad, .msg_iovlen = 1), 0)))
FINE(char, OUTCOME(recvfrom(receiver(), outside, 1, 0, (void *)block, bad)))
FINE(char, read(source(), block + COUNT, 0))
