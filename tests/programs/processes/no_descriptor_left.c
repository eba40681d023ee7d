// Findings and the leak scan need no free descriptor.
// expect: definite blocks=1 bytes=55
// expect: double-free
#include "harness.h"

#include <fcntl.h>
#include <sys/resource.h>

void run(void) {
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = 64;
    REQUIRE(setrlimit(RLIMIT_NOFILE, &limit) == 0);
    while (open("/dev/null", O_RDONLY) >= 0) {
    }
    char *block = malloc(8); // <- allocated
    free(block);             // <- freed
    if (!fixed)
        free(block);   // <- at
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
