// A process and its child report after it has become another user, if it was root.
// expect: double-free count=2
// memcheck: skip, as it cannot write its logs
#include "harness.h"

#include <unistd.h>

void run(void) {
    REQUIRE(chdir("/") == 0 && (geteuid() != 0 || setuid(65534) == 0));
    pid_t child = fork();
    char *block = malloc(8); // <- allocated
    free(block);             // <- freed
    if (!fixed)
        free(block); // <- at
    if (child == 0)
        exit(0);
    await_child(0);
}
