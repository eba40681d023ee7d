// The program uses up its address space, recovers, and still gets its leak scan.
// expect: definite blocks=1 bytes=55
// memcheck: skip, as it needs the space itself
#include "harness.h"

#include <errno.h>
#include <sys/resource.h>

void run(void) {
    rlim_t limit = process_figure("VmSize") + (100 << 20);
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
    void **list = NULL;
    for (void **node = NULL; (node = malloc(3000)) != NULL; list = node)
        *node = list;
    REQUIRE(errno == ENOMEM && list != NULL);
    while (list != NULL) {
        void **next = *list;
        free(list);
        list = next;
    }
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
