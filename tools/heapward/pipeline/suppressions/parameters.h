// How Memcheck names the memory that a system call is given, as in "write(buf)".
#pragma once

#include "format/record.h"

// `call` is the system call, or the function of glibc that passes the memory on unread. NULL for
// any other. The result is interned.
const char *memory_parameter(const char *call, enum access access);

// Whether two functions or parameters are of one system call. All that read count as one, and
// likewise those that write, send and receive.
bool is_same_system_call(const char *one, const char *other);

// Whether it is the name of a common one.
bool is_system_call(const char *name);
