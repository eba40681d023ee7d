#include "case.h"

#include <sys/random.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <unistd.h>

int __getgroups_chk(int, gid_t *, size_t);

WRITES_OBJECT(struct rusage, getrusage, RUSAGE_SELF, OBJECT)
WRITES_OBJECT(struct rlimit, getrlimit, RLIMIT_CORE, OBJECT)
WRITES_OBJECT(struct rlimit64, getrlimit64, RLIMIT_CORE, OBJECT)
WRITES_OBJECT(struct utsname, uname, OBJECT)
WRITES_OBJECT(struct sysinfo, sysinfo, OBJECT)
WRITES_OBJECT(gid_t[3], getgroups, 3, OBJECT)
WRITES_OBJECT(gid_t[3], __getgroups_chk, 3, OBJECT, capacity)
WRITES_OBJECT(char[5], getrandom, block, 5, 0)
WRITES_OBJECT(char[5], getentropy, block, 5)

FINE(char, getgroups(0, (void *)(block + COUNT)))
