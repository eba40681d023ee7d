// Making pipes and sockets, and their addresses and options.
#include "preload/calls/kernel.h"

#include <unistd.h>

#define PAIR(name, parameters, arguments)                                                          \
    BUFFER(int, name, parameters, arguments, check_write, ends, 2 * sizeof *ends)

PAIR(pipe, (int ends[2]), (ends))
PAIR(pipe2, (int ends[2], int flags), (ends, flags))
PAIR(socketpair, (int domain, int type, int protocol, int ends[2]), (domain, type, protocol, ends))

// The kernel refuses a longer one unread.
#define GIVE_ADDRESS(name)                                                                         \
    BUFFER(int, name, (int file, __CONST_SOCKADDR_ARG address, socklen_t length),                  \
           (file, address, length), check_read, address.__sockaddr__,                              \
           length <= sizeof(struct sockaddr_storage) ? length : 0)

GIVE_ADDRESS(bind)
GIVE_ADDRESS(connect)

// Without an address, the length is ignored. `more_parameters` and `more_arguments` start with a
// comma.
#define TAKE_ADDRESS(name, more_parameters, more_arguments)                                        \
    CHECKED(int, name, (int file, __SOCKADDR_ARG address, socklen_t *length LIST more_parameters), \
            (file, address, length LIST more_arguments),                                           \
            in_heap(address.__sockaddr__) || in_heap(length),                                      \
            if (address.__sockaddr__ != NULL)                                                      \
                check_sized_result(call, address.__sockaddr__, length))

TAKE_ADDRESS(accept, (), ())
TAKE_ADDRESS(accept4, (, int flags), (, flags))
TAKE_ADDRESS(getsockname, (), ())
TAKE_ADDRESS(getpeername, (), ())

CHECKED(int, getsockopt, (int file, int level, int option, void *value, socklen_t *length),
        (file, level, option, value, length), in_heap(value) || in_heap(length),
        check_sized_result(call, value, length))
BUFFER(int, setsockopt, (int file, int level, int option, const void *value, socklen_t length),
       (file, level, option, value, length), check_read, value, bytes_of_signed((int)length, 1))
