#include "case.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#define LENGTH(value) (&(socklen_t){value})

static struct sockaddr spare;

WRITES_OBJECT(int[2], pipe, OBJECT)
WRITES_OBJECT(int[2], pipe2, OBJECT, O_CLOEXEC)
WRITES_OBJECT(int[2], socketpair, AF_UNIX, SOCK_STREAM, 0, OBJECT)
READS_OBJECT(struct sockaddr, bind, sender(), OBJECT, sizeof spare)
READS_OBJECT(struct sockaddr, connect, sender(), OBJECT, sizeof spare)
WRITES(char, OUTCOME, accept, sender(), OBJECT, LENGTH(COUNT))
WRITES(char, OUTCOME, accept4, sender(), OBJECT, LENGTH(COUNT), 0)
WRITES(char, OUTCOME, getsockname, sender(), OBJECT, LENGTH(COUNT))
WRITES(char, OUTCOME, getpeername, sender(), OBJECT, LENGTH(COUNT))
WRITES(char, OUTCOME, getsockopt, sender(), SOL_SOCKET, SO_LINGER, block, LENGTH(COUNT))
READS(char, OUTCOME, setsockopt, sender(), SOL_SOCKET, SO_SNDBUF, block, COUNT)
WRITES_OBJECT(socklen_t, getsockname, sender(), &spare, OBJECT)
WRITES_OBJECT(socklen_t, getsockopt, sender(), SOL_SOCKET, SO_TYPE, &spare, OBJECT)

FINE(char, OUTCOME(accept(sender(), NULL, (void *)(block + COUNT))))
FINE(char, OUTCOME(bind(sender(), OBJECT, sizeof(struct sockaddr_storage) + 1)))
FINE(char, OUTCOME(getsockname(sender(), OBJECT, (void *)64)))
FINE(char, OUTCOME(getsockname(sender(), OBJECT, LENGTH(~0U))))
FINE(char, OUTCOME(setsockopt(sender(), SOL_SOCKET, SO_SNDBUF, block, ~0U)))
