// An ordinary user may lock only a little memory.
// expect: clean
// memcheck: skip, as its own memory is over the limit
#include "harness.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

void run(void) {
    setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){8 << 20, 8 << 20});
    REQUIRE(geteuid() != 0 || setuid(65534) == 0);
    REQUIRE(mlockall(MCL_CURRENT | MCL_FUTURE) == 0);
    churn(5000);
}
