// Children that share the parent's memory and fail to exec leave its checks intact.
// expect: definite blocks=1 bytes=55
// memcheck: skip, as under it posix_spawn cannot fail
#include "harness.h"

#include <errno.h>
#include <spawn.h>
#include <unistd.h>

void run(void) {
    char *words[] = {"missing", NULL};
    if (vfork() == 0) { // NOLINT(clang-analyzer-security.insecureAPI.vfork)
        execv("/missing", words);
        _exit(127);
    }
    await_child(127);
    pid_t child = 0;
    REQUIRE(posix_spawn(&child, "/missing", NULL, NULL, words, environ) == ENOENT);
    REQUIRE(execv("/missing", words) == -1 && errno == ENOENT);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
