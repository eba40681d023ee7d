// What the kernel tells of the process and the machine, and its random bytes.
#include "preload/calls/kernel.h"

#include <sys/random.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <unistd.h>

RESULT(int, getrusage, (__rusage_who_t who, struct rusage *result), (who, result))
RESULT(int, getrlimit, (__rlimit_resource_t resource, struct rlimit *result), (resource, result))
RESULT(int, getrlimit64, (__rlimit_resource_t resource, struct rlimit64 *result),
       (resource, result))
RESULT(int, uname, (struct utsname * result), (result))
RESULT(int, sysinfo, (struct sysinfo * result), (result))
FORTIFIED(int, getgroups, (int count, gid_t groups[]), (count, groups), in_heap(groups),
          check_write(call, groups, bytes_of_signed(count, sizeof *groups)))
BUFFER(ssize_t, getrandom, (void *to, size_t size, unsigned flags), (to, size, flags), check_write,
       to, size)
BUFFER(int, getentropy, (void *to, size_t size), (to, size), check_write, to, size)
