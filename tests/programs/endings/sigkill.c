// A finding survives SIGKILL. Such a process was not checked to its end, so there is no twin.
// expect: double-free
// ends: 137
// twin: none
// memcheck: skip, as it is killed too
#include "harness.h"

#include <signal.h>

void run(void) {
    char *block = malloc(5); // <- allocated
    free(block);             // <- freed
    free(block);             // <- at
    raise(SIGKILL);
}
