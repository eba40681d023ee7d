// A program may protect, discard or keep from its children the pages that it has asked for.
// expect: clean
// memcheck: skip, as it does not follow madvise
#include "harness.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

void run(void) {
    char *protected = valloc(8192);
    REQUIRE(mprotect(protected + 4096, 4096, PROT_READ) == 0);
    free(protected);
    char *discarded = valloc(5000);
    REQUIRE(madvise(discarded, 5000, MADV_DONTNEED) == 0);
    free(discarded);
    root = valloc(5000);
    REQUIRE(madvise(root, 5000, MADV_DONTFORK) == 0);
    if (fork() == 0)
        exit(0);
    await_child(0);
}
