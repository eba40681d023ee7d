// How `heapward dump` asks a running process for a dump.
//
// A process that can be asked maps an empty memory file with the beacon's name. The command listens
// on an abstract socket, and queues a signal to one thread: si_value is the token in the socket's
// name, and si_errno how many bytes of each block to include. The process connects, checks who is
// listening, and sends the dump. So it never writes to a file for somebody else.
//
// The signal is the one that glibc keeps for cancelling threads. No program can block, wait for or
// handle it through glibc.
#pragma once

#include "base/basics.h"

#include <sys/socket.h>
#include <sys/un.h>

#define DUMP_BEACON "heapward-dumps-1"
enum { DUMP_SIGNAL = 32 };

// Returns the length of the address.
socklen_t dump_socket_address(struct sockaddr_un *address, uint64_t token);
